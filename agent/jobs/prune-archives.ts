import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { TaskRequest } from '../protocol/tasks.ts';

/** Deletes the archives that are too old, and then the oldest until the rest fit. The newest always stays. */
export async function pruneArchives({
  folder,
  maxAgeMs,
  maxBytes,
}: TaskRequest<'pruneArchives'>): Promise<null> {
  const archives: { path: string; size: number; mtimeMs: number }[] = [];
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    // Another job may be pruning too.
    const stats = name.endsWith('.tar.gz') && (await stat(path).catch(() => undefined));
    if (stats) archives.push({ path, size: stats.size, mtimeMs: stats.mtimeMs });
  }
  let bytes = 0;
  for (const [index, { path, size, mtimeMs }] of archives.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    bytes += size;
    if (index > 0 && (bytes > maxBytes || Date.now() - mtimeMs > maxAgeMs)) await rm(path, { force: true });
  }
  return null;
}
