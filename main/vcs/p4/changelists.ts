import type { NumberedCommit } from '../adapted/poll-paths.ts';
import { type P4, type Tagged, unescapePath } from './client.ts';

/** The changelists that touched files below `base`, which ends in "/". Oldest first, read `histmax` at a time. */
export async function* changelists(
  p4: P4,
  base: string,
  { after, latest, histmax }: { after: number; latest: number; histmax: number },
): AsyncIterable<NumberedCommit> {
  const listed = await p4(['changes', '-s', 'submitted', `${base}...@${after + 1},@${latest}`]);
  const numbers = listed.map(({ change = '' }) => change).reverse();
  for (let at = 0; at < numbers.length; at += histmax) {
    const described = await p4(['describe', '-s', ...numbers.slice(at, at + histmax)]);
    yield* described.map((changelist) => commitOf(changelist, base));
  }
}

function commitOf(changelist: Tagged, base: string): NumberedCommit {
  const { change, user = '', desc = '', time } = changelist;
  const files = Object.entries(changelist).flatMap(([field, path = '']) =>
    /^depotFile\d+$/.test(field) && path.startsWith(base) ? path.slice(base.length) : [],
  );
  return {
    number: Number(change),
    who: user,
    comments: desc.trimEnd(),
    committedAt: Number(time) * 1000,
    // Perforce has no folders to delete, so no branch ever goes.
    paths: files.map((path) => ({ path: unescapePath(path), isDeleted: false })),
  };
}
