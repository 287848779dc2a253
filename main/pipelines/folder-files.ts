import { lstat, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CommitFile } from '../model/pipeline.ts';

/** A file of a working folder, to be read as that of a commit would be. Undefined if there is none. */
export async function fileInFolder(root: string, path: string): Promise<CommitFile | undefined> {
  const file = join(root, path);
  const stats = await lstat(file).catch(() => undefined);
  if (!stats?.isFile() && !stats?.isSymbolicLink()) return undefined;
  return { path, size: stats.size, isLink: stats.isSymbolicLink(), read: () => readFile(file) };
}
