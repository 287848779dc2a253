import { GoParser } from '../go.ts';
import type { TestSink } from '../log-parser.ts';
import { DartParser } from './dart.ts';
import { type AddTest, CUT_SHORT, UnreadableReport } from './report.ts';

/** A longer event can only be a test's output, and is passed over. */
const MAX_LINE_LENGTH = 1024 * 1024;

/** Reads a report with one JSON event on each line, as Go and Dart write. */
export async function readEvents(pieces: AsyncIterable<string>, add: AddTest): Promise<void> {
  const gaps = new Set<string>();
  const sink: TestSink = {
    // A test's row points into the step's log, and these lines come from a report file instead.
    add: (test) => add({ ...test, row: undefined }),
    countWaiting: () => undefined,
    incomplete: () => gaps.add(CUT_SHORT),
  };
  const parsers = [new GoParser(sink), new DartParser(sink)];
  const read = (text: string): void => {
    for (const parser of parsers) parser.read({ text: text.trim(), stream: 'stdout', row: 0 });
  };

  let rest = '';
  for await (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = rest.length < MAX_LINE_LENGTH ? rest + (lines[0] ?? '') : rest;
    rest = lines.pop() ?? '';
    for (const line of lines) read(line);
  }
  read(rest);
  for (const parser of parsers) parser.end();
  if (gaps.size > 0 || /^\{.*[^}\s]$/.test(rest)) throw new UnreadableReport(CUT_SHORT);
}
