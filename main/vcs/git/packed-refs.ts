// git gives each ref a file of its name. On macOS and Windows `Fix` and `fix` are then one file, `Feature/a` and
// `feature/b` share a folder, and Windows can have no `aux`. So a mirror's branches and tags are only ever in
// `packed-refs`, where a name is text.
import { existsSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { renameFile } from '../../files/rename-file.ts';

const LOOSE_FOLDERS = ['refs/heads', 'refs/tags'];
const OTHER_REF = /^[\da-f]+ refs\/(?!heads\/|tags\/).+\n/gm;

/** Whether a bare repository may have a branch or tag in a file of its own, which would hide a packed one. */
export function hasLooseRefs(folder: string): boolean {
  return LOOSE_FOLDERS.some((path) => existsSync(join(folder, path)));
}

/** Replaces all the branches and tags of a bare repository, to which no git may be writing. Other refs stay. */
export async function writePackedRefs(folder: string, refs: ReadonlyMap<string, string>): Promise<void> {
  const file = join(folder, 'packed-refs');
  const others = existsSync(file) ? ((await readFile(file, 'utf8')).match(OTHER_REF) ?? []) : [];
  const lines = [...refs].map(([name, object]) => `${object} ${name}\n`);
  // The draft has the name of git's lock, so one that a killed git left goes too.
  await writeFile(`${file}.lock`, [...lines, ...others].join(''), { flush: true });
  await renameFile(`${file}.lock`, file);
  for (const path of LOOSE_FOLDERS)
    await rm(join(folder, path), { recursive: true, force: true, maxRetries: 3 });
}

/** A user's git may have chosen reftable, which ignores `packed-refs`. This leaves the objects for a new `git init`. */
export async function discardReftable(folder: string): Promise<void> {
  if (!existsSync(join(folder, 'reftable'))) return;
  for (const path of ['HEAD', 'config', 'refs', 'reftable'])
    await rm(join(folder, path), { recursive: true, force: true, maxRetries: 3 });
}
