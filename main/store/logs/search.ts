import { literalPattern } from '../../patterns/literal-pattern.ts';
import { withoutEscapes } from '../../text/escapes.ts';
import type { Block, Logs } from './logs.ts';
import { findLastFrame } from './read-rows.ts';
import { advanceRows } from './rows.ts';

export interface Search {
  /** It must work both on a single row and on many lines at once. */
  readonly pattern: RegExp;
  /** How many characters of a match may lie in the row before, where one line takes several rows. */
  readonly overlap: number;
}

interface Slice {
  readonly found: number[];
  /** Every row before this one has been searched. */
  readonly next: number;
}

const ROWS_PER_SLICE = 4000;
/** How much of the previous row is kept. It is enough for the longest `overlap`, with escape sequences in between. */
const LEAD_BYTES = 4096;
const LINE_FEED = 0x0a;

export function textSearch(text: string): Search {
  return { pattern: new RegExp(literalPattern(text), 'i'), overlap: text.length - 1 };
}

/** Errors as compilers, test runners and make print them. "0 errors", `-Werror` and `error.c` do not match. */
export const errorSearch: Search = {
  pattern:
    /\b(?:[Ee]rror|[Ff]atal|panic)(?:\[\w+\]| [A-Z]+\d+)?:(?![:\s]+0$|:)|[a-z](?:Error|Exception):(?!:)|\b(?:ERROR|FATAL|FAIL|FAILED|FAILURE)\b(?!: +0$)|^ {0,16}not ok\b|: \*\*\* |^##\[error\b|^npm (?:ERR!|error)|^Traceback |\bpanicked at |undefined reference to|Segmentation fault|command not found/m,
  overlap: 0,
};

/** Searches what the rows display, without escapes. It pauses after each slice, which takes milliseconds. */
export function* searchLog(logs: Logs, log: number, from: number, search: Search): Generator<Slice> {
  let carried: Buffer = Buffer.alloc(0);
  let block = logs.blockOfRow(log, Math.max(0, from - 1));
  while (block) {
    const bytes = Buffer.concat([carried, ...block.chunks.map((chunk) => chunk.bytes)]);
    const following = logs.blockAfter(log, block.id);
    // A row that goes on in the following block is searched there, whole.
    const unfinished = following?.cursor.open ? following.cursor.length : 0;
    const end = Math.max(0, bytes.length - unfinished);

    if (search.pattern.test(plainText(bytes))) {
      yield { found: [], next: firstRowOf(block) };
      yield* searchRows(
        bytes.subarray(0, end),
        rowStarts(block, carried.length),
        firstRowOf(block),
        from,
        search,
      );
    }
    if (following) yield { found: [], next: firstRowOf(following) };
    carried = bytes.subarray(Math.max(0, end - LEAD_BYTES));
    block = following;
  }
}

function firstRowOf({ cursor }: Block): number {
  return cursor.rows - (cursor.open ? 1 : 0);
}

/** Where the row that was left open begins, and then each of the block's own. */
function rowStarts(block: Block, carried: number): number[] {
  const cursor = { ...block.cursor };
  const starts = cursor.open ? [Math.max(0, carried - cursor.length)] : [];
  let offset = carried;
  for (const chunk of block.chunks) {
    advanceRows(cursor, chunk, (_, at) => starts.push(offset + at));
    offset += chunk.bytes.length;
  }
  return starts;
}

function* searchRows(
  bytes: Buffer,
  starts: number[],
  firstRow: number,
  from: number,
  { pattern, overlap }: Search,
): Generator<Slice> {
  let found: number[] = [];
  let row = Math.max(from, firstRow);
  for (let start; (start = starts[row - firstRow]) !== undefined && start < bytes.length;) {
    const whole = bytes.subarray(start, starts[row - firstRow + 1]);
    const frame = findLastFrame(whole);
    const continuesLine = overlap > 0 && frame.start === 0 && bytes[start - 1] !== LINE_FEED;
    const lead = continuesLine ? plainText(bytes.subarray(Math.max(0, start - LEAD_BYTES), start)) : '';
    if (pattern.test(lead.slice(-overlap) + plainText(whole.subarray(frame.start, frame.end))))
      found.push(row);
    if (++row % ROWS_PER_SLICE === 0) {
      yield { found, next: row };
      found = [];
    }
  }
  if (found.length > 0) yield { found, next: row };
}

function plainText(bytes: Buffer): string {
  return withoutEscapes(bytes.toString());
}
