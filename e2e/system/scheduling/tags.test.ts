import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

test('a new tag is built by the scheduler that asks for it, again when it moves, and alone sets "tag"', async () => {
  const farm = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  const first = await origin.commit({ version: '1' });
  await origin.git('tag', 'v0');
  const steps = `[{ type: checkout }, { command: 'echo %(tag)s $(cat version) $(git branch --show-current)' }]`;
  await farm.start(`
    properties: { tag: none }
    workers: { here: { type: local } }
    repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    builders:
      release: { workers: here, steps: ${steps} }
      check: { workers: here, steps: ${steps} }
    schedulers:
      releases: { type: change, tags: ['v*'], builders: [release] }
      commits: { type: change, branches: ['**'], builders: [check] }`);
  const poll = () => farm.client.post('/repositories/widget/poll');
  const output = async (builder: string, number: number) =>
    farm.text(await farm.buildWhen(builder, number), 'shell');
  await poll();

  await origin.commit({ version: '2' });
  await origin.git('tag', '-am', 'One', 'v1', first);
  await poll();
  expect(await farm.buildWhen('release', 1)).toMatchObject({
    branch: 'refs/tags/v1',
    revision: first,
    reason: 'new tag v1',
  });
  expect([await output('release', 1), await output('check', 1)]).toEqual(['v1 1\n', 'none 2 main\n']);

  await origin.git('tag', '-fam', 'One', 'v1');
  await poll();
  expect(await output('release', 2)).toBe('v1 2\n');
  expect(await farm.text(await farm.build('release', { branch: 'refs/tags/v0' }), 'shell')).toBe('v0 1\n');
  expect(await farm.list('/builds')).toHaveLength(4);
});
