import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ContentStore } from '../protocol/content-store.ts';
import { syncFolder } from './sync-folder.ts';

const hashOf = (text: string) => createHash('sha256').update(text).digest('hex');

/** A path that ends in `/` is a folder, and a content that begins with `->` is a link. */
function lineOf([path, content]: [string, string]) {
  if (path.endsWith('/')) return ['folder', `0/${path.slice(0, -1)}`, 0o777, 0];
  if (content.startsWith('->')) return ['link', `0/${path}`, content.slice(2)];
  return ['file', `0/${path}`, content.startsWith('#!') ? 0o777 : 0o666, 0, content.length, hashOf(content)];
}

function newWorker() {
  const base = fs.mkdtempSync(join(tmpdir(), 'headrace-sync-'));
  onTestFinished(() => fs.rmSync(base, { recursive: true }));
  const [store, folder, record, wants] = ['store', 'copy', 'record', 'wants'].map((name) => join(base, name));
  const content = new ContentStore(store);
  const at = (path: string) => join(folder, path);

  /** Gives the contents that the worker asked for. */
  async function sync(files: Record<string, string>): Promise<string[]> {
    const lines = Object.entries(files).map((entry) => `${JSON.stringify(lineOf(entry))}\n`);
    const tree = await content.write([Buffer.from(lines.join(''))], (hash) => content.treeFile(hash));
    const request = { tree, store, folder, record, wants };
    if ((await syncFolder(request)).isWhole) return [];
    const asked = Object.values(files).filter((text) => fs.readFileSync(wants, 'hex').includes(hashOf(text)));
    for (const text of asked) await content.write([Buffer.from(text)], (hash) => content.objectFile(hash));
    expect(await syncFolder(request)).toEqual({ isWhole: true });
    return asked;
  }

  function write(path: string, text: string): void {
    fs.mkdirSync(dirname(at(path)), { recursive: true });
    fs.writeFileSync(at(path), text);
  }

  return {
    sync,
    at,
    write,
    list: () =>
      fs
        .readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .map((path) => path.replaceAll(sep, '/'))
        .sort(),
  };
}

test('a second tree asks only for what differs, and leaves the rest and what commands made untouched', async () => {
  const { sync, at, write, list } = newWorker();
  const same = { 'src/': '', 'src/a.c': 'a', 'run.sh': '#!/bin/sh', latest: '->run.sh' };
  await sync({ ...same, 'src/b.c': 'b', 'old/': '', 'old/x': 'x', 'obj/': '', 'obj/README': 'r' });
  write('obj/a.o', 'made');
  fs.utimesSync(at('src/a.c'), 1000, 1000);

  expect(await sync({ ...same, 'src/b.c': 'B' })).toEqual(['B']);
  expect(list()).toEqual(['latest', 'obj', 'obj/a.o', 'run.sh', 'src', 'src/a.c', 'src/b.c']);
  expect(fs.statSync(at('src/a.c')).mtimeMs).toBe(1_000_000);
});

test.skipIf(process.platform === 'win32')('a script is executable, and a link is a link', async () => {
  const { sync, at } = newWorker();
  await sync({ 'run.sh': '#!/bin/sh', latest: '->run.sh' });
  expect(fs.statSync(at('run.sh')).mode & 0o100).toBe(0o100);
  expect(fs.readlinkSync(at('latest'))).toBe('run.sh');
});

test.runIf(process.platform === 'win32')('on Windows a link is a file that holds its target', async () => {
  const { sync, at } = newWorker();
  await sync({ latest: '->run.sh' });
  expect(fs.readFileSync(at('latest'), 'utf8')).toBe('run.sh');
});

test('a file that a command has changed or deleted is put back', async () => {
  const { sync, at, write } = newWorker();
  const files = { a: 'one', b: 'two', c: 'three' };
  await sync(files);
  write('a', 'ONE');
  fs.utimesSync(at('a'), 1000, 1000);
  fs.rmSync(at('b'));
  expect(await sync(files)).toEqual(['one', 'two']);
  expect(fs.readFileSync(at('a'), 'utf8')).toBe('one');
});

test('a file may become a folder, and the reverse', async () => {
  const { sync, write, list } = newWorker();
  await sync({ a: 'file', 'b/': '', 'b/x': 'x' });
  write('b/made', '');
  await sync({ 'a/': '', 'a/x': 'x', b: 'file' });
  expect(list()).toEqual(['a', 'a/x', 'b']);
});

test('nothing is written or deleted through a link that a command has left', async () => {
  const { sync, at, write } = newWorker();
  await sync({ 'src/': '', 'src/gone': 'x', 'src/kept': 'y' });
  write('../outside/gone', 'not ours');
  fs.rmSync(at('src'), { recursive: true });
  fs.symlinkSync(at('../outside'), at('src'), 'junction');
  await sync({ 'src/': '', 'src/kept': 'y' });
  expect(fs.readdirSync(at('../outside'))).toEqual(['gone']);
  expect(fs.readdirSync(at('src'))).toEqual(['kept']);
});

test.each([{ '../out': 'x' }, { '..': 'x' }, { link: '->..', 'link/out': 'x' }, { 'unlisted/out': 'x' }])(
  'the tree %j is refused',
  async (files) => {
    await expect(newWorker().sync(files)).rejects.toThrow('cannot be a file there');
  },
);
