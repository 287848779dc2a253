import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';

/** Says that a repository's local folder is gone. Undefined if it is there, or the location is a URL. */
export function describeMissingFolder(location: string): string | undefined {
  // Git also looks for the name with this ending.
  if (!isAbsolute(location) || existsSync(location) || existsSync(`${location}.git`)) return undefined;
  return `Cannot read ${location}: there is no such folder. If it has moved, correct the "url".`;
}
