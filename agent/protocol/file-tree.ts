import type { Stats } from 'node:fs';
import type * as promises from 'node:fs/promises';
import { join, sep } from 'node:path';
import { globTester } from './glob-expression.ts';
import { pathInside } from './path-inside.ts';
import { TimeSlice } from './time-slice.ts';

/** Some or all of what lies at `root`, which may be a file. */
export interface TreeQuery {
  root: string;
  /** A regular expression for the paths from `root`. */
  wanted: string;
  /** The glob that `wanted` was made from, for messages. */
  glob?: string;
  /** How many levels down a folder may be unwanted itself, and yet hold something wanted. */
  depth: number;
  /** Names that are passed over, with all that is below them. */
  skip?: string[];
}

export interface TreeEntry {
  /** From the query's root, with `/`. Empty for the root itself. */
  path: string;
  /** Only an empty folder is listed. A link to a file counts as that file, and any other link as `other`, as does what cannot be read. */
  kind: 'file' | 'folder' | 'other';
  size: number;
  executable: boolean;
  /** Tells a file from one that has taken its place. */
  inode: number;
  /** For a link to a folder below the root: that folder's path from the root. */
  linksTo?: string;
}

/** Who may use a new file: exactly `mode`, or else whatever the umask allows. */
export interface Permissions {
  mode?: number;
  executable?: boolean;
}

type FileSystem = Pick<typeof promises, 'readdir' | 'realpath' | 'stat'>;

const OWNER_EXECUTE = 0o100;
const MISSING = ['ENOENT', 'ENOTDIR', 'ELOOP'];
/** Below the root, these errors are about one file or folder, and the rest can still be listed. */
const UNREADABLE = [...MISSING, 'EACCES', 'EPERM', 'ENAMETOOLONG'];

export function creationMode({ mode, executable }: Permissions): number {
  return mode ?? (executable ? 0o777 : 0o666);
}

/** Lists in a fixed order, so that it can go on `after` a path that it gave before. */
export async function* walkTree(fs: FileSystem, query: TreeQuery, after?: string): AsyncGenerator<TreeEntry> {
  const isWanted = globTester(query.wanted, query.glob);
  const slice = new TimeSlice();
  const unlessUnreadable = <Value>(path: string, answer: Promise<Value>): Promise<Value | undefined> =>
    answer.catch((error: unknown) => {
      if (!(path ? UNREADABLE : MISSING).includes(String((error as { code?: unknown }).code))) throw error;
      return undefined;
    });
  const statOf = (path: string): Promise<Stats | undefined> =>
    unlessUnreadable(path, fs.stat(join(query.root, path)));

  async function entryAt(path: string): Promise<TreeEntry> {
    const stats = await statOf(path);
    const target =
      stats?.isDirectory() && (await unlessUnreadable(path, fs.realpath(join(query.root, path))));
    const inner = target && pathInside(await fs.realpath(query.root), target);
    return inner ? { ...describe(path), linksTo: inner.split(sep).join('/') } : describe(path, stats);
  }

  async function* walk(folder: string[], [resumeAt, ...deeper]: string[]): AsyncGenerator<TreeEntry> {
    const own = folder.join('/');
    const children = await unlessUnreadable(own, fs.readdir(join(query.root, own), { withFileTypes: true }));
    if (!children) {
      if (isWanted(own)) yield describe(own);
      return;
    }
    if (children.length === 0 && isWanted(own)) yield { ...describe(own), kind: 'folder' };
    for (const child of children.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const isResumed = child.name === resumeAt;
      if (child.name < (resumeAt ?? '') || (isResumed && deeper.length === 0)) continue;
      if (query.skip?.includes(child.name)) continue;
      if (slice.isOver) await slice.next();
      const names = [...folder, child.name];
      const path = names.join('/');
      if (!child.isDirectory()) {
        if (isWanted(path)) yield await entryAt(path);
      } else if (names.length <= query.depth || isWanted(path)) {
        yield* walk(names, isResumed ? deeper : []);
      }
    }
  }

  const root = await statOf('');
  if (root?.isDirectory()) yield* walk([], after?.split('/') ?? []);
  else if (root && isWanted('')) yield describe('', root);
}

function describe(path: string, stats?: Stats): TreeEntry {
  if (!stats?.isFile()) return { path, kind: 'other', size: 0, executable: false, inode: 0 };
  const executable = (stats.mode & OWNER_EXECUTE) !== 0;
  return { path, kind: 'file', size: stats.size, executable, inode: stats.ino };
}
