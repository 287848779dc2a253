import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../../main/builds/build-harness.fixture.ts';
import { Announcer } from './announcer.ts';

test("only the default branch and the user's own work are announced, unless every branch is chosen", async () => {
  const farm = await BuildHarness.forTest();
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ 'check.sh': 'true' });
  await farm.start(`
    repositories: { widget: { type: git, url: ../widget, pollInterval: 0 } }
    workers: { here: { type: local } }
    builders: { check: { workers: here, steps: [{ type: checkout }, { command: sh check.sh }] } }
    schedulers: { commits: { type: change, builders: [check] } }`);
  await farm.client.post('/repositories/widget/poll');
  const { client } = await farm.addUser('ann', 'force');
  const choices = { muted: [], notifiesOfAllBranches: false };
  const announcer = new Announcer(() => choices);

  async function titleOf(build) {
    const before = { builders: await farm.list('/builders'), projects: await farm.list('/projects') };
    return (await announcer.announcementOf({ type: 'build', build }, before, client))?.title;
  }
  let number = 0;
  async function push(branch: string, author: string, command: string) {
    await repository.git('switch', branch).catch(() => repository.git('switch', '--create', branch, 'main'));
    await repository.commit({ 'check.sh': command }, { author });
    await repository.git('switch', 'main');
    await farm.client.post('/repositories/widget/poll');
    return titleOf(await farm.buildWhen('check', ++number));
  }

  expect(await push('theirs', 'bob', 'false')).toBeUndefined();
  expect(await push('mine', 'ann', 'false')).toBe('check #2 failed');
  expect(await push('mine', 'ann', 'true')).toBe('check is fixed on mine');
  expect(await push('main', 'bob', 'false')).toBe('check #4 failed');
  await client.post('/builders/check/force', { branch: 'theirs' });
  expect(await titleOf(await farm.buildWhen('check', ++number))).toBe('check #5 failed');
  choices.notifiesOfAllBranches = true;
  expect(await push('theirs', 'bob', 'exit 2')).toBe('check #6 failed');
});
