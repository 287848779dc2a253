import { mkdir, mkdtemp, realpath, rm, symlink, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { listFolder, topOf } from './list-folder.ts';

async function folderWith(files: Record<string, string>): Promise<string> {
  const top = await realpath(await mkdtemp(join(tmpdir(), 'headrace-list-')));
  onTestFinished(() => rm(top, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(join(top, path)), { recursive: true });
    await writeFile(join(top, path), text);
  }
  return top;
}

const pathsIn = async (top: string) => [...(await listFolder(top)).files.keys()];

test('a folder under no version control is its own top, and its .gitignore counts', async () => {
  const top = await folderWith({ '.gitignore': '*.o', 'src/a.c': '', 'src/a.o': '', '.hg/store': '' });
  expect(await pathsIn(top)).toEqual(['.gitignore', 'src', 'src/a.c']);
  expect(topOf(join(top, 'src'))).toBe(join(top, 'src'));
});

test('a git folder has its tracked and untracked files, and those of the repositories in it', async () => {
  const top = await folderWith({ 'kept.o': '', gone: '', 'moved/a': '' });
  await (await TestRepository.create(top)).commit({});
  await rm(join(top, 'gone'));
  await rm(join(top, 'moved'), { recursive: true });
  await symlink('inner', join(top, 'moved'));
  await writeFile(join(top, '.gitignore'), '*.o');
  await writeFile(join(top, 'made.o'), '');
  await (await TestRepository.create(join(top, 'inner'))).commit({ a: '' });
  await writeFile(Buffer.concat([Buffer.from(`${top}/caf`), Buffer.from([0xe9])]), '');

  expect(await pathsIn(top)).toEqual(['.gitignore', 'inner', 'inner/a', 'kept.o', 'moved']);
  expect((await listFolder(top)).unreadable).toEqual(['caf\ufffd']);
  expect(topOf(join(top, 'deep', 'down'))).toBe(top);
});

test('neither a home folder nor the root is taken for a working folder', async () => {
  for (const folder of [await realpath(homedir()), '/'])
    expect(() => topOf(folder)).toThrow('This would copy all of');
});
