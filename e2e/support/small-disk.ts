import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';

export const OWN_MOUNTS = ['--user', '--map-root-user', '--mount'];
export const canMount = !(
  await execa('unshare', [...OWN_MOUNTS, 'mount', '-t', 'tmpfs', 'none', '/tmp'], { reject: false })
).failed;

/** Mounts a tmpfs on a folder until the test ends. Only processes that are started behind `enter` see it. */
export async function smallDisk(folder: string, mebibytes: number) {
  await mkdir(folder, { recursive: true });
  const script = `mount -t tmpfs -o size=${mebibytes}m none "$0" && echo && exec cat`;
  const holder = spawn('unshare', [...OWN_MOUNTS, 'sh', '-c', script, folder]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const path = `/proc/${holder.pid}/root${folder}`;
  return {
    /** The path of the disk for processes outside its mount namespace. */
    path,
    enter: ['nsenter', `--target=${holder.pid}`, '--user', '--mount', '--preserve-credentials'],
    fill: () =>
      expect(writeFile(`${path}/filler`, Buffer.alloc(mebibytes * 2 ** 20 + 1))).rejects.toThrow('ENOSPC'),
    free: () => rm(`${path}/filler`),
  };
}
