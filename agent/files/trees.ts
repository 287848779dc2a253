import * as fs from 'node:fs/promises';
import { sep } from 'node:path';
import { hasCode } from '../errors.ts';

export const OWNER_ALL = 0o700;

export async function removeTree(path: string | Buffer): Promise<void> {
  // The removal is retried, since on Windows a virus scanner holds new files open for a moment.
  const remove = (): Promise<void> => fs.rm(path, { recursive: true, force: true, maxRetries: 3 });
  try {
    await remove();
  } catch (error) {
    if (!hasCode(error, 'EACCES', 'EPERM', 'ENOTEMPTY')) throw error;
    await unlockFolders(Buffer.from(path));
    await remove();
  }
}

async function unlockFolders(path: Buffer): Promise<void> {
  try {
    const stats = await fs.lstat(path);
    if (!stats.isDirectory()) return;
    if ((stats.mode & OWNER_ALL) !== OWNER_ALL) await fs.chmod(path, stats.mode | OWNER_ALL);
    for (const name of await namesIn(path)) await unlockFolders(inside(path, name));
  } catch (error) {
    // A failed `rm` goes on deleting in other subfolders, so a path may vanish meanwhile.
    if (!hasCode(error, 'ENOENT')) throw error;
  }
}

/** Lists a folder's names as bytes, since a name need not be UTF-8. */
export function namesIn(folder: Buffer): Promise<Buffer[]> {
  return fs.readdir(folder, 'buffer');
}

export function inside(folder: Buffer, name: Buffer): Buffer {
  return Buffer.concat([folder, Buffer.from(sep), name]);
}
