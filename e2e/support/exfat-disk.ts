import { access, constants, mkdir, mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';

export const canMountExfat = await Promise.all(
  ['/dev/fuse', '/dev/loop-control'].map((device) => access(device, constants.W_OK)),
).then(
  () => process.getuid?.() === 0,
  () => false,
);

/** Gives the folder of a new disk that ignores case and forbids the characters that Windows does, until the test ends. */
export async function exfatDisk(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'exfat-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const [image, disk] = [join(folder, 'image'), join(folder, 'disk')];
  await mkdir(disk);
  await writeFile(image, '');
  await truncate(image, 64 * 2 ** 20);
  await execa('mkfs.exfat', [image]);
  const { stdout: device } = await execa('losetup', ['--find', '--show', image]);
  // A loop device that is in use is only marked, and goes with its last user.
  await execa('mount.exfat-fuse', [device, disk]).finally(() => execa('losetup', ['--detach', device]));
  onTestFinished(async () => void (await execa('umount', ['--lazy', disk])));
  return disk;
}
