import { UnreadableReport } from '../line-coverage.ts';
import { eachLine } from './each-line.ts';
import type { ReadFormat } from './report.ts';

/** What follows the file's name: `line.column,line.column statements count`. */
const BLOCK = /^:(\d+)\.\d+,(\d+)\.(\d+) (\d+) (\d+)$/;

/** A profile counts blocks of statements, so every line of a block gets the block's mark. */
export const readGoProfile: ReadFormat = (text, { coverage }) =>
  eachLine(text, (line) => {
    // A "mode:" line may come anywhere, since profiles are often concatenated.
    if (line.startsWith('mode:')) return;
    const colon = line.lastIndexOf(':');
    const block = BLOCK.exec(line.slice(colon));
    if (!block) throw new UnreadableReport('has a line that is not a block of a Go profile');
    const [, first = 0, last = 0, endColumn, statements, hits = 0] = block.map(Number);
    // A block's end is exclusive, so one that ends in column 1 does not include that line.
    const end = endColumn === 1 ? Math.max(last - 1, first) : last;
    if (statements) coverage.mark(line.slice(0, colon), hits > 0, first, end);
  });
