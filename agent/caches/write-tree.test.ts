import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ContentStore } from '../protocol/content-store.ts';
import { writeTree } from './write-tree.ts';

const root = ['root', 'out'];
const folder = (path: string) => ['folder', path, 0o755, 0];

test.for([
  [[folder('../beside')]],
  [[folder('0'), folder('0/../../beside')]],
  [[folder('0'), folder('0/..')]],
  [[['link', '0', '..'], folder('0/beside')]],
  [[folder('1')]],
])('the tree %j writes nothing outside its roots', async ([lines]) => {
  const scratch = mkdtempSync(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  mkdirSync(join(scratch, 'staging'));
  await expect(async () =>
    writeTree(new ContentStore(scratch), [root, ...lines], join(scratch, 'staging'), scratch),
  ).rejects.toThrow('not valid');
  expect(readdirSync(scratch)).toEqual(['staging']);
});
