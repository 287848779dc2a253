import { rename } from 'node:fs/promises';
import { onceReleased } from '../../agent/protocol/rename.windows.ts';

/** Puts a file or folder that has just been written in its place. `move` may be that of another `fs`. */
export function renameFile(from: string, to: string, move = rename): Promise<void> {
  return process.platform === 'win32' ? onceReleased(() => move(from, to)) : move(from, to);
}
