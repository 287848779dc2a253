import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { scratchFolder } from '../../workers/workers.fixture.ts';
import { folderBranches } from './folder-branches.ts';

test("a working folder's default branch is its origin's, or else a usual one, or else the current one", async () => {
  const repository = await TestRepository.create(join(scratchFolder(), 'widget'));
  const defaultBranch = async () => (await folderBranches(repository.folder)).defaultBranch;
  await repository.commit({ a: '' });
  await repository.git('checkout', '-b', 'topic');
  expect(await folderBranches(repository.folder)).toEqual({ checkedOut: 'topic', defaultBranch: 'main' });

  await repository.git('update-ref', 'refs/remotes/origin/release/next', 'HEAD');
  await repository.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/release/next');
  expect(await defaultBranch()).toBe('main');
  await repository.git('branch', 'release/next');
  expect(await defaultBranch()).toBe('release/next');

  await repository.git('branch', '--delete', 'main', 'release/next');
  expect(await defaultBranch()).toBe('topic');
  expect(await folderBranches(join(repository.folder, '.git'))).toBeUndefined();
});
