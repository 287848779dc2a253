import { readdirSync } from 'node:fs';
import fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { canMount, smallDisk } from '../../e2e/support/small-disk.ts';
import { machineHandlers } from '../daemon/handlers.ts';
import { DiskCheck } from './disk-check.ts';

const MESSAGE = Buffer.from('write: No space left on device');

/** A disk of 64 MiB, and a folder on the ordinary disk. */
async function disks() {
  const roomy = await fs.mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    await fs.rm(roomy, { recursive: true });
  });
  return { roomy, small: await smallDisk(join(roomy, 'small'), 64) };
}

function watch(workdir: string, ownFolder: string): DiskCheck {
  const check = new DiskCheck(workdir, ownFolder);
  onTestFinished(() => check.stop());
  return check;
}

test.skipIf(!canMount)('a disk that filled and was emptied before the message is recognised', async () => {
  const { roomy, small } = await disks();
  const statfs = vi.spyOn(fs, 'statfs');
  const check = watch(small.path, roomy);
  await small.fill();
  await vi.waitUntil(() =>
    statfs.mock.settledResults.some(
      ({ type, value }) => type === 'fulfilled' && value.bavail < value.blocks / 2 && value.blocks < 2 ** 15,
    ),
  );
  await small.free();
  expect(await check.fullFolder()).toBeUndefined();
  check.onOutput(MESSAGE);
  expect(await check.fullFolder()).toBe(small.path);
});

test.skipIf(!canMount)('a small temporary folder is blamed only if it was full', async () => {
  const { roomy, small } = await disks();
  vi.stubEnv('TMPDIR', small.path);
  const before = watch(roomy, roomy);
  before.onOutput(MESSAGE);
  expect(await before.fullFolder()).toBeUndefined();

  await small.fill();
  const during = watch(roomy, roomy);
  during.onOutput(MESSAGE);
  await small.free();
  expect(await during.fullFolder()).toBe(small.path);
});

test.skipIf(!canMount)(
  'a test write finds a full disk other than that of baseDir, and leaves no file',
  async () => {
    const { roomy, small } = await disks();
    const isFull = async (folder?: string) =>
      (await machineHandlers(roomy, () => undefined).testWrite({ bytes: 2 ** 20, folder })).result.isFull;
    await small.fill();
    expect([await isFull(), await isFull(small.path)]).toEqual([false, true]);
    vi.stubEnv('TMPDIR', small.path);
    expect(await isFull()).toBe(true);
    await small.free();
    expect(await isFull()).toBe(false);
    expect(readdirSync(small.path)).toEqual([]);
  },
);
