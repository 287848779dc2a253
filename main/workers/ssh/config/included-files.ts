import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import picomatch from 'picomatch';
import { matchEach } from '../../../../agent/protocol/pattern-limit.ts';
import { resolvePath } from '../../../files/user-path.ts';
import { requireShortGlob } from '../../../patterns/globs.ts';

const WILDCARD = /[*?[]/;
const AS_GLOB_3 = { nobrace: true, noextglob: true, noglobstar: true, nonegate: true, posix: true };

/** The files that one pattern of an `Include` names, in lexical order. */
export async function includedFiles(pattern: string, folder: string): Promise<string[]> {
  const paths = await expand(resolvePath(folder, pattern));
  const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => found[index]?.isFile());
}

async function expand(pattern: string): Promise<string[]> {
  if (!WILDCARD.test(pattern) || dirname(pattern) === pattern) return [pattern];
  const name = basename(pattern);
  const folders = await expand(dirname(pattern));
  if (!WILDCARD.test(name)) return folders.map((folder) => join(folder, name));

  requireShortGlob(name);
  const isMatch = picomatch(name, AS_GLOB_3);
  const paths: string[] = [];
  for (const folder of folders) {
    const entries = await readdir(folder).catch(() => []);
    const matches = await matchEach(name, entries, (entry) => isMatch(entry));
    paths.push(...entries.filter((_, index) => matches[index]).map((entry) => join(folder, entry)));
  }
  return paths.sort();
}
