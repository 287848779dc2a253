import { posix } from 'node:path';
import type { TreeEntry } from '../../../agent/protocol/file-tree.ts';

const MAX_LINKS_IN_A_PATH = 8;

/**
 * Lists the entries of the folder that a link points to, as if they were below the link. Links among them are
 * followed too, unless they lead back to a folder that is being copied. `path` is where an entry appears to be, and
 * `entry.path` is where it really is.
 */
export function* behindLink(
  link: TreeEntry,
  entriesIn: (folder: string) => readonly TreeEntry[],
  path = link.path,
  followed: readonly string[] = [],
): Generator<{ path: string; entry: TreeEntry }> {
  const { linksTo: folder } = link;
  const isLoop =
    folder === undefined || [link.path, ...followed].some((each) => `${each}/`.startsWith(`${folder}/`));
  const entries = isLoop || followed.length >= MAX_LINKS_IN_A_PATH ? [] : entriesIn(folder);
  if (entries.length === 0) yield { path, entry: link };
  for (const entry of entries) {
    const below = posix.join(path, entry.path.slice(folder?.length));
    yield* behindLink(entry, entriesIn, below, [...followed, link.path]);
  }
}

/** Gives the entries at or below a folder, by a binary search. */
export function entryFinder(entries: readonly TreeEntry[]): (folder: string) => TreeEntry[] {
  const sorted = entries
    .map((entry) => ({ key: `${entry.path}/`, entry }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  function firstFrom(key: string): number {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((sorted[middle]?.key ?? '') < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
  // "0" is the character after "/".
  return (folder) => sorted.slice(firstFrom(`${folder}/`), firstFrom(`${folder}0`)).map(({ entry }) => entry);
}
