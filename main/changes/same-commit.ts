import type { NewChange } from '../model/source/change.ts';

/** How far the time of a mail may be from that of its commit. */
const SAME_TIME_MS = 10 * 60_000;
const SHORTEST_HASH = 7;

const WHOLE_HASH = /^[\da-f]{40,64}$/;

/** Whether two reports tell of one commit on one branch. */
export function isSameCommit(one: NewChange, other: NewChange): boolean {
  if (one.repository !== other.repository) {
    // Only a hash says which commit it is without its repository.
    const isUnnamed = one.repository === null || other.repository === null;
    return isUnnamed && one.branch === other.branch && haveSameHash(one, other);
  }
  if (!isSameBranch(one, other)) return false;
  if (one.revision === null || other.revision === null) return lookAlike(one, other);
  return one.revision === other.revision ? one.revision !== 'HEAD' : haveSameHash(one, other);
}

/** The bounds, as text sorts, of the revisions that the same commit may be known by. */
export function revisionsLike({ revision }: NewChange): [string | null, string | null] {
  const isHash = revision !== null && revision.length >= SHORTEST_HASH && /^[\da-f]+$/.test(revision);
  return isHash ? [revision.slice(0, SHORTEST_HASH), `${revision}~`] : [revision, revision];
}

export function timesLike({ committedAt }: NewChange): [number, number] {
  return [committedAt - SAME_TIME_MS, committedAt + SAME_TIME_MS];
}

function isSameBranch(one: NewChange, other: NewChange): boolean {
  return one.branch === other.branch || (one.onDefaultBranch && other.onDefaultBranch);
}

function haveSameHash(one: NewChange, other: NewChange): boolean {
  const [short = '', long = ''] = [one.revision ?? '', other.revision ?? ''].sort(
    (a, b) => a.length - b.length,
  );
  return short.length >= SHORTEST_HASH && WHOLE_HASH.test(long) && long.startsWith(short);
}

/** Compares two changes by author, message, time and files, since a CVS commit has no revision of its own. */
function lookAlike(one: NewChange, other: NewChange): boolean {
  const files = new Set(one.files);
  return (
    one.who === other.who &&
    one.comments.trim() === other.comments.trim() &&
    Math.abs(one.committedAt - other.committedAt) <= SAME_TIME_MS &&
    other.files.some((file) => files.has(file))
  );
}
