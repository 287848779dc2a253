import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { hashOfFile } from '../caches/hash-files.ts';
import type { TreeLine } from '../protocol/cache-tree.ts';
import { ContentStore } from '../protocol/content-store.ts';
import { creationMode } from '../protocol/file-tree.ts';
import { rename } from '../protocol/rename.ts';
import type { TaskRequest, TaskResult } from '../protocol/tasks.ts';
import { isFileName } from './file-names.ts';
import { removeTree } from './trees.ts';

type Entry = Extract<TreeLine, ['folder' | 'file' | 'link', ...unknown[]]>;

/** The paths that were copied from a tree. Each file maps to its stamp and hash, so that it need not be read again. */
type Copied = Map<string, string>;

const IS_WINDOWS = process.platform === 'win32';
const OWNER_EXECUTE = 0o100;

/**
 * Makes a folder hold a tree. A file that is right already is not touched, so that make rebuilds only what has
 * changed. Of the rest, only what an earlier tree brought is deleted, and so what commands have made stays.
 */
export async function syncFolder(request: TaskRequest<'syncFolder'>): Promise<TaskResult<'syncFolder'>> {
  const { tree, folder, record, wants, pack } = request;
  const store = new ContentStore(request.store);
  if (pack !== undefined) await store.unpack(tree, fs.createReadStream(pack));
  const entries = entriesOf(store, tree);
  // The store has a folder `trees`, so this finds out whether the disk ignores case.
  if (fs.existsSync(join(store.folder, 'TREES'))) refuseNamesAlike(entries);
  const earlier = readRecord(record);
  const copied: Copied = new Map(entries.map(([, path]) => [path, earlier.get(path) ?? '']));

  await makeFolder(folder);
  // Old paths are deleted before anything is written, since on a disk that ignores case an old name may be a new
  // file's.
  for (const path of [...earlier.keys()].reverse()) if (!copied.has(path)) drop(folder, path);
  await writeRecord(record, copied);

  const lacking = new Set<string>();
  // A folder comes before what it holds, so nothing is written through a link that a command has left.
  for (const entry of entries) {
    const place = join(folder, entry[1]);
    if (entry[0] === 'folder') await makeFolder(place);
    else if (entry[0] === 'link') await makeLink(place, entry[2]);
    else if (await makeFile(place, entry, store, earlier.get(entry[1])))
      copied.set(entry[1], stampOf(fs.lstatSync(place), entry[5]));
    else lacking.add(entry[5]);
  }
  await writeRecord(record, copied);

  if (lacking.size === 0) await removeTree(request.store);
  else {
    fs.mkdirSync(dirname(wants), { recursive: true });
    fs.writeFileSync(wants, [...lacking].join(''), 'hex');
  }
  return { isWhole: lacking.size === 0 };
}

/** The tree's entries, by their paths from its only root. Each must lie in a folder that comes before it. */
function entriesOf(store: ContentStore, tree: string): Entry[] {
  const kinds = new Map([['0', 'folder']]);
  return [...store.linesOf(tree)].flat().flatMap((line): Entry[] => {
    const [kind, path] = line;
    if (kind !== 'folder' && kind !== 'file' && kind !== 'link') return [];
    const name = path.slice(path.lastIndexOf('/') + 1);
    if (kinds.get(posix.dirname(path)) !== 'folder' || kinds.has(path) || !isFileName(name))
      throw new Error(`${JSON.stringify(path.slice(2))} cannot be a file there`);
    kinds.set(path, kind);
    line[1] = path.slice(2);
    return [line];
  });
}

/**
 * Refuses two names that differ only in case, since one of the files would be lost. Two such folders are merely
 * merged.
 */
function refuseNamesAlike(entries: readonly Entry[]): void {
  const seen = new Map<string, Entry>();
  for (const entry of entries) {
    const [kind, path] = entry;
    const other = seen.get(path.toLowerCase());
    if (other && (kind !== 'folder' || other[0] !== 'folder'))
      throw new Error(
        `its disk ignores case, so it cannot hold both ${other[1]} and ${path}. Rename one, or have git ignore it`,
      );
    seen.set(path.toLowerCase(), entry);
  }
}

async function makeFolder(place: string): Promise<void> {
  if (statsOf(place)?.isDirectory()) return;
  await removeTree(place);
  fs.mkdirSync(place);
}

async function makeLink(place: string, target: string): Promise<void> {
  if (statsOf(place)?.isSymbolicLink() && fs.readlinkSync(place) === target) return;
  await removeTree(place);
  // Windows lets few accounts make links, so a link becomes a file that holds its target, as in git.
  if (IS_WINDOWS) fs.writeFileSync(place, target);
  else fs.symlinkSync(target, place);
}

/** Gives false if the file must be written, but the store lacks its content. */
async function makeFile(
  place: string,
  [, , mode, , size, hash]: Extract<Entry, ['file', ...unknown[]]>,
  store: ContentStore,
  stamp: string | undefined,
): Promise<boolean> {
  const stats = statsOf(place);
  const executable = (mode & OWNER_EXECUTE) !== 0;
  const isAlike =
    stats?.isFile() &&
    stats.size === size &&
    (IS_WINDOWS || executable === ((stats.mode & OWNER_EXECUTE) !== 0));
  if (stats && isAlike && (stampOf(stats, hash) === stamp || hashOfFile(place) === hash)) return true;

  const source = store.objectFile(hash);
  if (statsOf(source)?.size !== size) return false;
  if (stats) await removeTree(place);
  const fd = fs.openSync(place, 'wx', creationMode({ executable }));
  try {
    for (const piece of store.read(source, hash)) fs.writeFileSync(fd, piece);
  } finally {
    fs.closeSync(fd);
  }
  return true;
}

/** Deletes a path, but not a folder in which a command has put something, nor anything behind a link. */
function drop(folder: string, path: string): void {
  let place = folder;
  for (const name of path.split('/')) {
    if (!statsOf(place)?.isDirectory()) return;
    place = join(place, name);
  }
  if (!statsOf(place)?.isDirectory()) fs.rmSync(place, { force: true });
  else if (fs.readdirSync(place).length === 0) fs.rmdirSync(place);
}

function stampOf({ ino, mtimeMs, ctimeMs }: fs.Stats, hash: string): string {
  return `${ino} ${mtimeMs} ${ctimeMs} ${hash}`;
}

function statsOf(place: string): fs.Stats | undefined {
  return fs.lstatSync(place, { throwIfNoEntry: false });
}

function readRecord(file: string): Copied {
  try {
    return new Map(JSON.parse(fs.readFileSync(file, 'utf8')) as [string, string][]);
  } catch {
    return new Map();
  }
}

/** A run may be stopped at any moment, and must not leave half of a record. */
async function writeRecord(file: string, copied: Copied): Promise<void> {
  fs.writeFileSync(`${file}.new`, JSON.stringify([...copied]));
  await rename(`${file}.new`, file);
}
