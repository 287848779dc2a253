import type { Chunk } from '../../../agent/protocol/output-block.ts';
import { toTime } from '../../model/views/fields.ts';
import type { LogRow } from '../../model/views/builds/log.ts';
import type { Slices } from '../history.ts';
import { advanceColours, type Colours, escapeFor } from './colours.ts';
import { advanceStyle, type Logs } from './logs.ts';
import { advanceRows } from './rows.ts';

interface RawRow extends Omit<Chunk, 'bytes'> {
  colours: Colours;
  pieces: Buffer[];
}

/** Reads rows without pausing. Use it only for a few, since a row with a progress bar may hold 64 KiB. */
export function readRows(logs: Logs, log: number, from: number, count: number): LogRow[] {
  const reading = readRowsInSlices(logs, log, from, count);
  for (;;) {
    const slice = reading.next();
    if (slice.done) return slice.value;
  }
}

/** Rows ready for display. It reads only the blocks that hold them. */
export function* readRowsInSlices(logs: Logs, log: number, from: number, count: number): Slices<LogRow[]> {
  const rows: LogRow[] = [];
  let block = logs.blockOfRow(log, from);
  const cursor = block?.cursor;
  let current: RawRow | undefined;

  for (; block && cursor && cursor.rows <= from + count; block = logs.blockAfter(log, block.id)) {
    for (const chunk of block.chunks) {
      let taken = 0;
      const takeUpTo = (end: number): void => {
        const piece = chunk.bytes.subarray(taken, end);
        current?.pieces.push(piece);
        advanceStyle(cursor, chunk.stream, piece);
        taken = end;
      };
      advanceRows(cursor, chunk, (row, at) => {
        if (row < from || row > from + count) return;
        takeUpTo(at);
        if (current) rows.push(present(current));
        const colours = { active: cursor.active, partial: '' };
        current =
          row < from + count ? { stream: chunk.stream, time: chunk.time, colours, pieces: [] } : undefined;
      });
      takeUpTo(chunk.bytes.length);
    }
    yield;
  }
  return current ? [...rows, present(current)] : rows;
}

function present({ stream, time, colours, pieces }: RawRow): LogRow {
  return { stream, time: toTime(time), text: lastFrame(Buffer.concat(pieces), colours) };
}

/** What a terminal is left showing once a progress bar has stopped redrawing the line. */
export function findLastFrame(row: Buffer): { start: number; end: number } {
  let end = row.length;
  while (end > 0 && (row[end - 1] === 0x0a || row[end - 1] === 0x0d)) end -= 1;
  return { start: row.subarray(0, end).lastIndexOf(0x0d) + 1, end };
}

function lastFrame(row: Buffer, colours: Colours): string {
  const { start, end } = findLastFrame(row);
  advanceColours(colours, row.subarray(0, start));
  return escapeFor(colours) + row.toString('utf8', start, end);
}
