import { posix } from 'node:path';
import type { TreeEntry } from '../../../agent/protocol/file-tree.ts';
import { globTester } from '../../../agent/protocol/glob-expression.ts';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { UserError } from '../../errors/user-error.ts';
import { matcher } from '../../patterns/globs.ts';
import type { Transfer } from '../../sdk/transfer.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import { sizeInWords } from '../../text/sizes.ts';
import type { Origin, Target } from './ends.ts';
import { behindLink, entryFinder } from './folder-links.ts';
import { queryFor, targetOf } from './selection.ts';

const MAX_ENTRIES = 50_000;
/** The most entries to list, including the entries that a "!" glob then leaves out. */
const MAX_LISTED = 1_000_000;
/** Matches a path with a NUL, or with an empty, "." or ".." segment. Only a dishonest worker would list one. */
const IMPOSSIBLE = /\0|(?:^|\/)\.{0,2}(?:\/|$)/;

export interface Move {
  readonly from: string;
  readonly to: Target;
  readonly entry: TreeEntry;
  /** Why an entry of the kind `other` is left out. The default reason is that it is not a regular file. */
  readonly reason?: string;
}

/** What one glob, file or folder of `src` gives. */
interface Listing {
  readonly entries: TreeEntry[];
  /** Returns undefined if a "!" glob excludes the entry. Below a link, `path` is where the entry appears to be. */
  moveOf(entry: TreeEntry, path?: string): Move | undefined;
}

/** Lists everything that a transfer will move. A bad name or an exceeded limit throws before any file is moved. */
export async function listMoves(transfer: Transfer, origin: Origin): Promise<Move[]> {
  const { src, maxSize = Infinity } = transfer;
  const wanted = { ...transfer, src: src.filter((pattern) => !pattern.startsWith('!')) };
  if (wanted.src.length === 0)
    refuse('"src" only leaves files out. Name a file, a folder or a glob before that.');
  const isExcluded = exclusionOf(src);
  const slice = new TimeSlice();
  const moves = new Map<string, Move>();
  const listings: Listing[] = [];
  for (const pattern of wanted.src) {
    const room = MAX_ENTRIES - listings.reduce((sum, { entries }) => sum + entries.length, 0);
    const listing = await list(wanted, origin, pattern, { isExcluded, room });
    if (listing.entries.length === 0) refuse(`Nothing matches ${JSON.stringify(pattern)} ${origin.where}.`);
    listings.push(listing);
    for (const entry of listing.entries) {
      if (slice.isOver) await slice.next();
      const move = listing.moveOf(entry);
      if (!move) continue;
      const { from } = moves.get(move.to.name) ?? move;
      if (from !== move.from) refuse(`${from} and ${move.from} would get one name. Use a step for each.`);
      moves.set(move.to.name, move);
    }
  }

  const size = sizeOf([...moves.values()]);
  if (size > maxSize)
    refuse(`The size is ${sizeInWords(size)}, over the limit of ${sizeInWords(maxSize)}. Raise "maxSize".`);
  await followLinks(listings, moves, maxSize - size);
  const all = [...moves.values()];
  const [first] = all;
  if (first && all.every(({ entry }) => entry.kind === 'other'))
    refuse(`${JSON.stringify(first.from)} ${origin.where} cannot be sent: ${reasonOf(first)}.`);
  return all;
}

export function sizeOf(moves: readonly Move[]): number {
  return moves.reduce((sum, { entry }) => sum + entry.size, 0);
}

export function reasonOf({ reason = 'not a regular file' }: Move): string {
  return reason;
}

export function leftOut(move: Move, reason: string): Move {
  return { ...move, entry: { ...move.entry, kind: 'other', size: 0 }, reason };
}

/** Makes a test for the paths that the "!" globs exclude. Excluding a folder excludes everything in it. */
function exclusionOf(src: readonly string[]): (path: string) => boolean {
  const globs = src
    .filter((each) => each.startsWith('!'))
    .map((each) => posix.join(each.slice(1), '.').replace(/\/$/, ''));
  return globs.length > 0 ? matcher(globs.flatMap((glob) => [glob, `${glob}/**`])) : () => false;
}

async function list(
  transfer: Transfer,
  origin: Origin,
  pattern: string,
  { isExcluded, room }: { isExcluded: (path: string) => boolean; room: number },
): Promise<Listing> {
  const query = { ...queryFor(pattern), glob: pattern };
  const isWanted = globTester(query.wanted, pattern);
  const slice = new TimeSlice();
  const entries: TreeEntry[] = [];
  let listed = 0;
  for await (const entry of origin.list(query)) {
    if (slice.isOver) await slice.next();
    const { path } = entry;
    if (path !== '' && IMPOSSIBLE.test(path))
      refuse(`The name ${JSON.stringify(path)} ${origin.where} is not safe.`);
    if (!isWanted(path)) refuse(`${JSON.stringify(path)} was offered, but does not match ${pattern}.`);
    if (!isExcluded(posix.join(query.root, path))) entries.push(entry);
    if (entries.length > room || ++listed > MAX_LISTED)
      refuse(`More than ${MAX_ENTRIES} files match. Pack them into an archive.`);
  }

  function moveOf(entry: TreeEntry, path = entry.path): Move | undefined {
    if (path !== entry.path && isExcluded(posix.join(query.root, path))) return undefined;
    const move = { from: posix.join(query.root, entry.path), to: targetOf(transfer, query, path), entry };
    return path === '' || isPlainPath(path) ? move : leftOut(move, 'its name is not safe on every system');
  }
  return { entries, moveOf };
}

/**
 * Replaces each link to a folder with a copy of that folder. A link stays left out if its copy would exceed a
 * limit.
 */
async function followLinks(
  listings: readonly Listing[],
  moves: Map<string, Move>,
  bytes: number,
): Promise<void> {
  const slice = new TimeSlice();
  const room = { bytes, entries: MAX_ENTRIES - moves.size };
  for (const listing of listings) {
    const links = listing.entries.filter(({ linksTo }) => linksTo !== undefined);
    const entriesIn = entryFinder(links.length > 0 ? listing.entries : []);
    for (const link of links) {
      const own = listing.moveOf(link);
      if (!own || own.reason) continue;
      const copies: Move[] = [];
      for (const { entry, path } of behindLink(link, entriesIn)) {
        if (slice.isOver) await slice.next();
        if (--room.entries < 0) break;
        const copy = listing.moveOf(entry, path);
        if (copy) copies.push(copy);
      }
      if (room.entries < 0 || sizeOf(copies) > room.bytes) {
        moves.set(own.to.name, leftOut(own, 'a link to a folder whose copy would pass the limits'));
        continue;
      }
      room.bytes -= sizeOf(copies);
      moves.delete(own.to.name);
      for (const copy of copies) if (!moves.has(copy.to.name)) moves.set(copy.to.name, copy);
    }
  }
}

function refuse(message: string): never {
  throw new UserError('failed', message);
}
