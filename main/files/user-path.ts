import { homedir } from 'node:os';
import { resolve } from 'node:path';

/** Replaces a leading `~` by the user's home folder, as a shell does. */
export function expandTilde(path: string): string {
  return path.replace(/^~(?=$|[/\\])/, () => homedir());
}

/** Makes a path that a user wrote absolute. A relative one starts at `folder`. */
export function resolvePath(folder: string, path: string): string {
  return resolve(folder, expandTilde(path));
}
