import { sliced } from '../concurrency/sliced.ts';
import type { FileCoverage, LineCounts } from '../model/views/results/coverage.ts';

/** What is known of a line. The higher mark wins, so reports can be merged in any order, and more than once. */
const NOT_CODE = 0;
export const UNCOVERED = 1;
export const COVERED = 2;

const MAX_FILES = 100_000;
const MAX_PATH_LENGTH = 1000;
const MAX_LINE = 1_000_000;
const MAX_LINES_IN_ALL = 20_000_000;

/** Why a report cannot be read, in words that follow the report's name. */
export class UnreadableReport extends Error {}

/** A mark for each line of each file, within fixed limits. */
export class LineCoverage {
  private readonly buffers = new Map<string, { marks: Uint8Array; lastLine: number }>();
  private linesInAll = 0;

  get paths(): string[] {
    return [...this.buffers.keys()];
  }

  /** The mark of line 1 is at index 0. */
  marksOf(path: string): Uint8Array {
    const file = this.buffers.get(path);
    return file ? file.marks.subarray(0, file.lastLine) : new Uint8Array();
  }

  /** Marks the lines from `first` to `last`. */
  mark(path: string, isCovered: boolean, first: number, last = first): void {
    // coverage.py gives an empty file a line 0.
    if (!Number.isInteger(first) || !Number.isInteger(last) || first < 1 || last < first) return;
    const marks = this.reserve(path, last);
    for (let at = first - 1; at < last; at++)
      if (marks[at] !== COVERED) marks[at] = isCovered ? COVERED : UNCOVERED;
  }

  merge(path: string, others: Uint8Array): void {
    const marks = this.reserve(path, others.length);
    for (let at = 0; at < others.length; at++)
      marks[at] = Math.max(marks[at] ?? NOT_CODE, others[at] ?? NOT_CODE);
  }

  /** In the order in which the files were first marked. */
  async countByFile(): Promise<FileCoverage[]> {
    const files: FileCoverage[] = [];
    for await (const path of sliced(this.buffers.keys())) files.push({ path, ...count(this.marksOf(path)) });
    return files;
  }

  private reserve(path: string, line: number): Uint8Array {
    const file = this.buffers.get(path) ?? { marks: new Uint8Array(), lastLine: 0 };
    if (line <= file.lastLine) return file.marks;
    if (path.length > MAX_PATH_LENGTH) throw new UnreadableReport('has a path of more than 1,000 characters');
    if (line > MAX_LINE) throw new UnreadableReport('has a line number above the limit of 1,000,000');
    if (file.lastLine === 0 && this.buffers.size >= MAX_FILES)
      throw new UnreadableReport('goes past the limit of 100,000 files');
    if (this.linesInAll + line - file.lastLine > MAX_LINES_IN_ALL)
      throw new UnreadableReport('goes past the limit of 20,000,000 lines');

    if (line > file.marks.length) {
      const larger = new Uint8Array(Math.max(line, 2 * file.marks.length));
      larger.set(file.marks);
      file.marks = larger;
    }
    // The path is copied, since a part of a report's text would keep all that text in memory.
    if (file.lastLine === 0) this.buffers.set(Buffer.from(path).toString(), file);
    this.linesInAll += line - file.lastLine;
    file.lastLine = line;
    return file.marks;
  }
}

export function totalOf(files: readonly LineCounts[]): LineCounts {
  return {
    lines: files.reduce((sum, { lines }) => sum + lines, 0),
    covered: files.reduce((sum, { covered }) => sum + covered, 0),
  };
}

function count(marks: Uint8Array): LineCounts {
  let lines = 0;
  let covered = 0;
  for (const mark of marks) {
    if (mark !== NOT_CODE) lines += 1;
    if (mark === COVERED) covered += 1;
  }
  return { lines, covered };
}
