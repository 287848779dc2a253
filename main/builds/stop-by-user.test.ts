import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from './build-harness.fixture.ts';

test('neither a repeated plain stop nor cancelling the set ends the clean-up of a stopping build', async () => {
  const farm = await BuildHarness.forTest();
  const tidying = gate(farm, 'tidy');
  await farm.start(`
    workers: { here: { type: local } }
    builders:
      b:
        workers: here
        steps:
          - { name: work, command: echo working; sleep 600 }
          - { name: tidy, command: 'echo tidying; ${tidying.wait}', alwaysRun: true }`);
  const build = { builder: 'b', number: 1 };
  const stop = () => farm.client.post('/builders/b/builds/1/stop', { keepCleanUp: true });
  await farm.force('b');
  await printed(farm, build, 'work', 'working');
  expect(await farm.show(build)).not.toHaveProperty('stopping');

  expect(await stop()).toMatchObject({ result: null, stopping: true });
  await printed(farm, build, 'tidy', 'tidying');
  await stop();
  expect(await farm.client.post('/buildsets/1/cancel')).toMatchObject({
    builds: [{ stopping: true }],
    plan: [{ stopping: true }],
  });
  await tidying.open();

  const finished = await farm.buildWhen('b', 1);
  expect(finished).toMatchObject({
    result: 'cancelled',
    steps: [{ result: 'cancelled' }, { result: 'success' }],
  });
  expect(finished).not.toHaveProperty('stopping');
  await expect(stop()).rejects.toThrow('has already finished');
});

test('a project counts its stopping builds among those that run', async () => {
  const farm = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ a: 'a' });
  const tidying = gate(farm, 'tidy');
  await farm.start(`
    repositories: { app: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    workers: { here: { type: local } }
    builders:
      b:
        workers: here
        steps:
          - { type: checkout, repository: app }
          - { name: work, command: echo working; sleep 600 }
          - { name: tidy, command: '${tidying.wait}', alwaysRun: true }`);
  await farm.force('b');
  await printed(farm, { builder: 'b', number: 1 }, 'work', 'working');
  expect(await farm.list('/projects')).toMatchObject([{ runningCount: 1, stoppingCount: 0 }]);
  await farm.client.post('/builders/b/builds/1/stop', {});
  expect(await farm.list('/projects')).toMatchObject([{ runningCount: 1, stoppingCount: 1 }]);
  await tidying.open();
  await farm.buildWhen('b', 1);
});
