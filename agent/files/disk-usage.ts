import { lstat, stat } from 'node:fs/promises';
import { hasCode } from '../errors.ts';
import { inside, namesIn } from './trees.ts';

const BLOCK_BYTES = 512;

/** Counts as `du -sk` does: it adds up the blocks in use, and counts a file with several hard links once. */
export async function diskUsageKiB(folder: string): Promise<number> {
  const counted = new Set<string>();

  async function bytesAt(path: Buffer, look = lstat): Promise<number> {
    const stats = await look(path);
    if (stats.nlink > 1) {
      const identity = `${stats.dev}:${stats.ino}`;
      if (counted.has(identity)) return 0;
      counted.add(identity);
    }
    let bytes = stats.blocks * BLOCK_BYTES;
    for (const name of stats.isDirectory() ? await namesIn(path) : [])
      bytes += await bytesAt(inside(path, name)).catch(unlessGone);
    return bytes;
  }

  return Math.ceil((await bytesAt(Buffer.from(folder), stat)) / 1024);
}

function unlessGone(error: unknown): number {
  if (hasCode(error, 'ENOENT')) return 0;
  throw error;
}
