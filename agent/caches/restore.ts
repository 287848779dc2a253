import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { removeTree } from '../files/trees.ts';
import type { TreeLine } from '../protocol/cache-tree.ts';
import { ContentStore, Damaged } from '../protocol/content-store.ts';
import { rename } from '../protocol/rename.ts';
import type { TaskRequest, TaskResult } from '../protocol/tasks.ts';
import { addToStore } from './add-to-store.ts';
import { outermostMatches, placeIn } from './places.ts';
import { finishFolders, writeTree } from './write-tree.ts';

/**
 * A cache is written into this folder, inside the builder's, and is moved into place only once every file is checked.
 */
const STAGING = '.restoring';

/** Puts a cache's files in the current folder, in place of whatever is at its paths, or says what the store lacks. */
export async function restoreCache(
  request: TaskRequest<'restoreCache'>,
): Promise<TaskResult<'restoreCache'>> {
  const { tree, paths, builddir, wants } = request;
  const store = new ContentStore(request.store);
  const workdir = process.cwd();
  if (!(await store.isIntact(store.treeFile(tree), tree))) return { lacks: 'tree' };
  const lines = [...store.linesOf(tree)].flat();
  const madeIn = lines.find(([kind]) => kind === 'boundTo')?.[1] ?? builddir;
  if (madeIn !== builddir)
    throw new Error(`it holds a Python virtual environment, which works only in ${madeIn}`);
  const places = lines.flatMap((line: TreeLine) => (line[0] === 'root' ? placeIn(workdir, line[1]) : []));

  const staging = resolve(builddir, STAGING);
  await removeTree(staging);
  fs.mkdirSync(staging, { recursive: true });
  try {
    await writeTree(store, lines, staging, builddir);
    const stale = (await outermostMatches(workdir, paths)).map((path) => placeIn(workdir, path));
    for (const [index, place] of [...stale, ...places].entries())
      await moveAway(place, join(staging, `old-${index}`));
    for (const [index, place] of places.entries()) {
      // The place is checked again, since a root that was restored just before may be a link that leads elsewhere.
      fs.mkdirSync(dirname(placeIn(workdir, place)), { recursive: true });
      await rename(join(staging, String(index)), place);
    }
    finishFolders(lines, places);
    return { lacks: null };
  } catch (error) {
    if (!(error instanceof Damaged)) throw error;
    fs.mkdirSync(dirname(wants), { recursive: true });
    fs.writeFileSync(wants, await store.lacking(tree, { verify: true }));
    return { lacks: 'files' };
  } finally {
    await removeTree(staging);
  }
}

/** Stores the files that the master has sent. */
export async function unpackCache(request: TaskRequest<'unpackCache'>): Promise<null> {
  await addToStore(request, (store) => store.unpack(request.tree, fs.createReadStream(request.pack)));
  return null;
}

async function moveAway(place: string, to: string): Promise<void> {
  const stats = fs.lstatSync(place, { throwIfNoEntry: false });
  // A folder must be writable to be moved, since its ".." entry changes.
  if (stats?.isDirectory()) fs.chmodSync(place, stats.mode | 0o700);
  if (stats) await rename(place, to);
}
