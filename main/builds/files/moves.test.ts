import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type TreeEntry, walkTree } from '../../../agent/protocol/file-tree.ts';
import type { Origin } from './ends.ts';
import { listMoves } from './moves.ts';

const FILES = ['a.tgz', '.env', 'app (1).zip', 'dist/x.js', 'dist/.map', 'dist/sub/y.js', '[id]/p', '../up'];
let top: string;

beforeAll(async () => {
  top = await fs.mkdtemp(join(tmpdir(), 'headrace-plan-'));
  for (const file of FILES.map((name) => join(top, 'work', name))) {
    await fs.mkdir(dirname(file), { recursive: true });
    await fs.writeFile(file, '12345');
  }
});
afterAll(() => fs.rm(top, { recursive: true }));

function originOf(list: Origin['list']): Origin {
  return { where: 'here', list, read: () => Readable.from([]) };
}

const disk = originOf((query) => walkTree(fs, { ...query, root: join(top, 'work', query.root) }));

function claiming(paths: Iterable<string>, fields: Partial<TreeEntry> = {}): Origin {
  return originOf(async function* () {
    for (const path of paths) yield { path, kind: 'file', size: 1, executable: false, inode: 1, ...fields };
  });
}

test.each([
  ['a.tgz', undefined, 'a.tgz'],
  ['./dist/', undefined, 'dist/.map dist/sub/y.js dist/x.js'],
  ['dist/**/*.js', undefined, 'dist/sub/y.js dist/x.js'],
  ['*/*.js', undefined, 'dist/x.js'],
  ['d*', undefined, 'dist/.map dist/sub/y.js dist/x.js'],
  ['*.{tgz,env}', undefined, 'a.tgz'],
  ['.e*', undefined, '.env'],
  ['app (1)*', undefined, 'app (1).zip'],
  ['[id]/p', undefined, '[id]/p'],
  ['../up', undefined, 'up'],
  ['dist/x.js', 'new.js', 'new.js'],
  ['dist/x.js', 'out/', 'out/x.js'],
  ['dist/x.js', '.', 'x.js'],
  ['dist/sub', 'docs', 'docs/y.js'],
  ['dist/sub', 'docs/', 'docs/sub/y.js'],
  ['dist/**/*.js', 'out', 'out/sub/y.js out/x.js'],
  [['a.tgz', 'dist/sub'], 'out', 'out/a.tgz out/sub/y.js'],
  [['dist/sub', 'dist/sub/y.js'], undefined, 'dist/sub/y.js'],
  [['dist', '!dist/*.js'], undefined, 'dist/.map dist/sub/y.js'],
  [['!./dist/sub/', 'dist', '!**/*map'], 'out', 'out/x.js'],
])('%s with dest %s arrives as %s', async (src, dest, expected) => {
  const moves = await listMoves({ src: [src].flat(), dest }, disk);
  expect(moves.map(({ to }) => posix.join(to.place, to.name)).join(' ')).toBe(expected);
});

test.each(['none', 'a.tgz/x', '*.rpm', 'none/**'])(
  '%s matches nothing, whatever else does',
  async (pattern) => {
    await expect(listMoves({ src: ['a.tgz', pattern] }, disk)).rejects.toThrow(
      `Nothing matches "${pattern}" here.`,
    );
  },
);

test('maxSize counts all the files, and may be reached', async () => {
  expect(await listMoves({ src: ['dist'], maxSize: 15 }, disk)).toHaveLength(3);
  await expect(listMoves({ src: ['dist'], maxSize: 14 }, disk)).rejects.toThrow('over the limit of 14 B');
});

test('two files are not given one name', async () => {
  await expect(listMoves({ src: ['a/*', 'b/*'], dest: 'out' }, claiming(['x']))).rejects.toThrow(
    'a/x and b/x would get one name',
  );
});

test.each(['..', '../x', 'a/../../x', '/x', 'a\\..\\x', 'C:x', 'a//b', 'a/.. /x', 'a\0b', 'a\nb', '\ud800'])(
  'a worker cannot offer the name %j',
  async (path) => {
    await expect(listMoves({ src: ['dist'], dest: 'out' }, claiming([path]))).rejects.toThrow('not safe');
  },
);

test.each(['index.html', ''])('a worker cannot offer %j for *.tgz', async (path) => {
  await expect(listMoves({ src: ['*.tgz'], dest: 'out' }, claiming([path]))).rejects.toThrow(
    'does not match',
  );
});

test('a name that is not safe on every system costs no other file', async () => {
  const moves = await listMoves({ src: ['dist'] }, claiming(['a\nb', 'c\\d', 'fine']));
  expect(moves.map(({ entry }) => entry.kind)).toEqual(['other', 'other', 'file']);
});

test('links are followed through each other but not in circles, and never past maxSize', async () => {
  const links = { current: 'v1', 'v1/lib': 'shared', 'shared/back': 'v1', nowhere: 'unlisted' };
  const origin = originOf(async function* () {
    yield* claiming(['v1/a', 'v1-old', 'shared/b']).list({});
    for (const [path, linksTo] of Object.entries(links))
      yield { path, linksTo, kind: 'other', size: 0, executable: false, inode: 0 };
  });
  const files = async (maxSize?: number) =>
    (await listMoves({ src: ['.', '!current/lib/b'], maxSize }, origin))
      .filter(({ entry }) => entry.kind === 'file')
      .map(({ from, to }) => `${to.name}=${from}`);
  const own = ['v1/a=v1/a', 'v1-old=v1-old', 'shared/b=shared/b'];
  expect(await files()).toEqual([...own, 'current/a=v1/a', 'v1/lib/b=shared/b', 'shared/back/a=v1/a']);
  expect(await files(3)).toEqual(own);
});

test('a worker cannot list for ever', async () => {
  function* endless(): Generator<string> {
    for (;;) yield 'again';
  }
  await expect(listMoves({ src: ['dist'] }, claiming(endless()))).rejects.toThrow('More than 50000');
});
