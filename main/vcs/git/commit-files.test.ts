import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { filesOf } from './commit-files.ts';
import { Mirror } from './mirror.ts';

test("a commit's files are found by globs, and read as they were committed", async () => {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const origin = await TestRepository.create(join(folder, 'origin'));
  await symlink('ci/a.yaml', join(origin.folder, 'link.yaml'));
  const commit = await origin.commit({
    'ci/a.yaml': 'old',
    'ci/ü b.yaml': '',
    'ci/deep/c.yaml': '',
    'top.yaml': '',
  });
  await origin.commit({ 'ci/a.yaml': 'newer' });
  const mirror = new Mirror(origin.folder, join(folder, 'mirror'), new AbortController().signal);
  await mirror.refresh();
  const paths = async (...globs: string[]) => (await filesOf(mirror, commit, globs)).map(({ path }) => path);

  expect(await paths('ci/*.yaml', 'top.yaml')).toEqual(['ci/a.yaml', 'ci/ü b.yaml', 'top.yaml']);
  expect(await paths('**/?.yaml', '!ci/a.yaml')).toEqual(['ci/deep/c.yaml']);
  expect(await paths('missing.yaml', 'ci')).toEqual([]);
  const [file, link] = await filesOf(mirror, commit, ['ci/a.yaml', 'link.yaml']);
  expect([file, link]).toMatchObject([{ size: 3, isLink: false }, { isLink: true }]);
  expect(String(await file.read())).toBe('old');
});
