import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { ContentStore } from './content-store.ts';

const hashOf = (text: string) => createHash('sha256').update(text).digest();

async function storeWithTree(line: unknown = ['file', '0', 0o644, 0, 4, hashOf('good').toString('hex')]) {
  const store = new ContentStore(mkdtempSync(join(tmpdir(), 'headrace-')));
  onTestFinished(() => rmSync(store.folder, { recursive: true }));
  const tree = await store.write([Buffer.from(`${JSON.stringify(line)}\n`)], (hash) => store.treeFile(hash));
  return { store, tree };
}

test.for([
  ['other content', 'good', 'evil', 'damaged on its way'],
  ['a file that the tree lacks', 'evil', 'evil', 'does not list'],
  ['too few bytes', 'good', 'go', 'ends too soon'],
])('a pack with %s stores nothing', async ([, named, content, message]) => {
  const { store, tree } = await storeWithTree();
  const pack = gzipSync(Buffer.concat([hashOf(named), Buffer.from(content)]));
  await expect(store.unpack(tree, Readable.from([pack]))).rejects.toThrow(message);
  expect(await store.lacking(tree)).toEqual(hashOf('good'));
  expect(readdirSync(join(store.folder, 'drafts'))).toEqual([]);
});

test.for([[['file', '0', 0, 0, 4, '../../secrets.json']], [['file', '0', 0, 0, -1, 'a'.repeat(64)]], [null]])(
  'a tree with the line %j is refused',
  async ([line]) => {
    const { store, tree } = await storeWithTree(line);
    await expect(store.filesOf(tree)).rejects.toThrow('not valid');
  },
);

test("a worker may ask only for a tree's own files", async () => {
  const { store, tree } = await storeWithTree();
  await store.requireInTree(tree, hashOf('good'));
  await expect(store.requireInTree(tree, hashOf('other'))).rejects.toThrow('does not list');
});
