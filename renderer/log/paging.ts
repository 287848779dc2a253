import type { LogRow, LogRowsView } from '../../main/model/views/builds/log.ts';
import type { RowRange } from '../rows/row-heights.ts';

// A log is read as its tail, which is asked for again as it grows, and as pages before that, which never change.

export const PAGE_ROWS = 200;
/** The tail is longer than a page, so no page that starts before it includes the last row, which may still grow. */
const TAIL_ROWS = PAGE_ROWS + 1;

export type ReadRows = (from: number, count: number) => Promise<LogRowsView>;

export function endOf({ from, items }: LogRowsView): number {
  return from + items.length;
}

/** Reads the last rows of a log. `knownRows` may be out of date. */
export async function readTail(read: ReadRows, knownRows: number): Promise<LogRowsView> {
  const readBefore = (end: number): Promise<LogRowsView> => read(Math.max(0, end - TAIL_ROWS), 2 * TAIL_ROWS);
  const tail = await readBefore(knownRows);
  // One more read is enough, since a log that has grown again by then will send another event.
  return endOf(tail) < tail.log.rows ? readBefore(tail.log.rows) : tail;
}

/** The first row of each page that is needed, besides the tail, to show the range. */
export function pageStarts({ start, end }: RowRange, tail: LogRowsView): number[] {
  if (start >= tail.from) return [];
  const starts: number[] = [];
  for (let from = start - (start % PAGE_ROWS); from < Math.min(end, tail.from); from += PAGE_ROWS)
    starts.push(from);
  return starts;
}

export function findRow(index: number, pages: LogRowsView[]): LogRow | undefined {
  const page = pages.find((candidate) => index >= candidate.from && index < endOf(candidate));
  return page?.items[index - page.from];
}
