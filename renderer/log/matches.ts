import type { LogMatchesView } from '../../main/model/views/builds/log.ts';

const MAX_MATCHES = 100_000;

export interface Matches {
  rows: number[];
  /** How many rows have been searched. */
  searched: number;
  /** `full` means that the search stopped at the limit of matches. */
  state: 'searching' | 'done' | 'full';
}

export const NOT_SEARCHED: Matches = { rows: [], searched: 0, state: 'searching' };

/** The row at which a search goes on. A finished search repeats the last row, which may have grown since. */
export function resumeAt({ searched, state }: Matches): number {
  return state === 'done' ? Math.max(0, searched - 1) : searched;
}

export function addMatches(before: Matches, answer: LogMatchesView): Matches {
  const from = resumeAt(before);
  const rows = before.rows.filter((row) => row < from).concat(answer.items);
  const searched = answer.next ?? Math.max(from, answer.rows);
  if (rows.length > MAX_MATCHES) return { rows: rows.slice(0, MAX_MATCHES), searched, state: 'full' };
  return { rows, searched, state: answer.next === null ? 'done' : 'searching' };
}

/** The match after or before a row, round the end if need be. `unknown` until the search has come far enough. */
export function matchFrom(
  { rows, searched, state }: Matches,
  row: number,
  direction: 1 | -1,
): number | 'none' | 'unknown' {
  const near = direction > 0 ? rows.find((each) => each > row) : rows.findLast((each) => each < row);
  if (state === 'searching') return near === undefined || searched < row ? 'unknown' : near;
  return near ?? rows.at(direction > 0 ? 0 : -1) ?? 'none';
}
