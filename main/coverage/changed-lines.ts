import type { ChangedCoverage, ChangedFile } from '../model/views/results/coverage.ts';
import { decodeText } from '../parsers/decode-text.ts';
import { COVERED, type LineCoverage, totalOf, UNCOVERED } from './line-coverage.ts';

const MAX_DIFF_LENGTH = 64 * 1024 * 1024;
const MAX_CHANGED_LINES = 200_000;
const MAX_SHOWN_LENGTH = 512 * 1024;
/** The rest of a longer line is dropped. A path fits, even with each of its bytes escaped. */
const MAX_LINE_LENGTH = 16 * 1024;

const HUNK = /^@@ -\d+(?:,\d+)? \+(\d+)/;
const ESCAPES: Partial<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  t: '\t',
  n: '\n',
  v: '\v',
  f: '\f',
  r: '\r',
};

interface FileDiff {
  readonly path: string;
  readonly marks: Uint8Array;
  readonly coveredLines: number[];
  readonly uncoveredLines: number[];
  hunks: string;
}

/** The coverage of the lines that a diff in git's form adds. */
export async function coverageOfDiff(
  diff: AsyncIterable<Buffer>,
  coverage: LineCoverage,
  withHunks: boolean,
): Promise<Omit<ChangedCoverage, 'since'>> {
  const reader = new DiffReader(coverage, withHunks ? MAX_SHOWN_LENGTH : 0);
  let open = '';
  let length = 0;
  let truncated = false;
  for await (const piece of decodeText(diff)) {
    length += piece.length;
    truncated = length > MAX_DIFF_LENGTH || reader.changedLines > MAX_CHANGED_LINES;
    if (truncated) break;
    const lines = (open + piece).split('\n');
    open = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? '';
    for (const line of lines) reader.read(line);
  }
  reader.endFile();
  return { ...totalOf(reader.files), files: reader.files, truncated };
}

class DiffReader {
  readonly files: ChangedFile[] = [];
  changedLines = 0;
  private file: FileDiff | undefined;
  /** The number of the next line in the new file. Undefined in a file's header. */
  private next: number | undefined;

  constructor(
    private readonly coverage: LineCoverage,
    /** How many more characters of hunks may be kept. */
    private room: number,
  ) {}

  read(line: string): void {
    if (line.startsWith('diff --git ')) this.endFile();
    else if (line.startsWith('@@ ')) this.next = Number(HUNK.exec(line)?.[1]);
    else if (this.next === undefined && line.startsWith('+++ ')) this.beginFile(pathIn(line));
    const { file, next } = this;
    if (!file || next === undefined) return;

    if (file.hunks.length <= this.room) file.hunks += `${line}\n`;
    if (line.startsWith('+')) this.addLine(file, next);
    // Git can be set to write an empty line of context without its space.
    if (/^[+ ]|^$/.test(line)) this.next = next + 1;
  }

  endFile(): void {
    const { file } = this;
    this.file = undefined;
    this.next = undefined;
    if (!file) return;
    const { path, coveredLines, uncoveredLines, hunks } = file;
    const lines = coveredLines.length + uncoveredLines.length;
    if (lines === 0) return;
    const diff = hunks.length <= this.room ? hunks : undefined;
    this.room -= diff?.length ?? 0;
    this.files.push({ path, lines, covered: coveredLines.length, coveredLines, uncoveredLines, diff });
  }

  private beginFile(path: string): void {
    const marks = this.coverage.marksOf(path);
    if (marks.length > 0) this.file = { path, marks, coveredLines: [], uncoveredLines: [], hunks: '' };
  }

  private addLine(file: FileDiff, number: number): void {
    const mark = file.marks[number - 1];
    if (mark !== COVERED && mark !== UNCOVERED) return;
    (mark === COVERED ? file.coveredLines : file.uncoveredLines).push(number);
    this.changedLines += 1;
  }
}

/** Git puts a tab after a name that has a space, and quotes an odd name as C does. */
function pathIn(header: string): string {
  const name = header.slice('+++ '.length).replace(/\t$/, '');
  if (!name.startsWith('"')) return name.slice('b/'.length);
  const bytes = Buffer.from(name.slice('"b/'.length, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, 'latin1').toString();
}
