import { mkdtemp, readdir, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pruneArchives } from './prune-archives.ts';

const DAY_MS = 86_400_000;

test.each([
  ['too old', { maxAgeMs: 2.5 * DAY_MS, maxBytes: 100 }, ['1.tar.gz', '2.tar.gz', '9.part']],
  ['oldest beyond the size', { maxAgeMs: 9 * DAY_MS, maxBytes: 25 }, ['1.tar.gz', '2.tar.gz', '9.part']],
  ['not the newest, whatever the limits', { maxAgeMs: 0, maxBytes: 0 }, ['1.tar.gz', '9.part']],
])('pruning deletes the archives that are %s', async (_, limits, left) => {
  const folder = await mkdtemp(join(tmpdir(), 'archives-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const name of ['2.tar.gz', '3.tar.gz', '1.tar.gz', '9.part']) {
    const time = new Date(Date.now() - parseInt(name) * DAY_MS);
    await writeFile(join(folder, name), '0123456789');
    await utimes(join(folder, name), time, time);
  }
  await pruneArchives({ folder, ...limits });
  expect((await readdir(folder)).sort()).toEqual(left);
});
