import { renameSync } from 'node:fs';
import { onceReleased } from './rename.windows.ts';

/** Renames without the thread pool, which is quicker. It waits only on Windows, for a file that is in use. */
export async function rename(from: string, to: string): Promise<void> {
  if (process.platform === 'win32') await onceReleased(() => renameSync(from, to));
  else renameSync(from, to);
}
