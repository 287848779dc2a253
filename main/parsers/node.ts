import type { TestResult } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';
import { Backlog } from './backlog.ts';
import { Excerpt, firstLine } from './excerpt.ts';
import type { LogParser, ParserOptions, TestSink } from './log-parser.ts';
import { MAX_PARENT_LENGTH, SUITE_SEPARATOR } from './subtests.ts';

// The marks ▶, ✔, ✖, ⚠, ﹣ and ℹ are written as escapes in patterns, since the bundle must be ASCII.
const MARKED = /^( {0,64})([\u25b6\u2714\u2716\u26a0\ufe63]) (.+)$/;
const TIMED = /^(.+) \((\d+(\.\d+)?)ms\)(?: # (.*))?$/;
// Only a skipped test may lack a duration. Any other such line is more likely a test's own output.
const UNTIMED = /^(.+?) # (.*)$/;
const SUMMARY = /^\u2139 tests \d+$/;
const PLACE = /^test at (.+):(\d+):\d+$/;
const FAILURES = '✖ failing tests:';

interface Parent {
  readonly indent: number;
  readonly name: string;
  hasFailure: boolean;
}

/** Reads the `spec` reporter of `node --test`, which prints why tests failed after its summary. */
export class NodeParser implements LogParser {
  private readonly failures: Backlog;
  private phase: 'idle' | 'running' | 'explaining' = 'idle';
  private parents: Parent[] = [];
  /** Where the test is defined whose details come next. */
  private place: Pick<TestResult, 'file' | 'line'> = {};
  private details: { test: TestResult; output: Excerpt } | undefined;

  constructor(
    private readonly sink: TestSink,
    private readonly options: ParserOptions,
  ) {
    this.failures = new Backlog(sink);
  }

  read({ text, row, stream }: Line): void {
    if (stream === 'stderr') return;
    if (this.phase === 'explaining' && this.takeDetails(text, row)) return;
    if (SUMMARY.test(text)) this.phase = 'idle';
    else if (text === FAILURES) this.phase = 'explaining';
    else this.readProgress(text, row);
  }

  end(): void {
    if (this.phase === 'running') this.sink.incomplete("Node's test runner ended before its summary");
    this.closeDetails();
    this.failures.release();
  }

  private readProgress(text: string, row: number): void {
    const marked = MARKED.exec(text);
    if (!marked) return;
    const [, margin = '', mark, title = ''] = marked;
    const indent = margin.length;
    const [, timedName, duration, fraction, timedReason] = TIMED.exec(title) ?? [];
    if (mark === '▶' && !timedName) {
      this.leave(indent);
      this.parents.push({ indent, name: title.slice(0, MAX_PARENT_LENGTH), hasFailure: false });
      return;
    }
    const [, name = timedName, message = timedReason] =
      (!timedName && mark === '﹣' && UNTIMED.exec(title)) || [];
    // Mocha and AVA use the same marks, but give whole milliseconds.
    if (!name || (this.phase !== 'running' && this.options.isGuessing && !fraction)) return;
    this.phase = 'running';

    const status = mark === '✔' || mark === '▶' ? 'passed' : message === undefined ? 'failed' : 'skipped';
    const subtests = this.leave(indent);
    const isParent = subtests?.name === name.slice(0, MAX_PARENT_LENGTH);
    if (status === 'failed') for (const parent of this.parents) parent.hasFailure = true;
    if (isParent && (status !== 'failed' || subtests.hasFailure)) return;

    const suite = this.parents.map((parent) => parent.name).join(SUITE_SEPARATOR);
    const durationMs = duration ? Number(duration) : undefined;
    const test: TestResult = { suite, name, status, message, durationMs, row };
    // The details repeat this line without the suite, and its duration tells tests of one name apart.
    if (status === 'failed') this.failures.hold(test, text.trimStart());
    else this.sink.add(test);
  }

  /** Ends the parents at this indent and deeper, and gives the outermost of them. */
  private leave(indent: number): Parent | undefined {
    const left = this.parents.find((parent) => parent.indent >= indent);
    this.parents = this.parents.filter((parent) => parent.indent < indent);
    return left;
  }

  /** Gives false for the first line after the list of failures. */
  private takeDetails(text: string, row: number): boolean {
    if (text === '' || text.startsWith('  ')) {
      this.details?.output.addLine(text.slice(2));
      return true;
    }
    this.closeDetails();
    const test = this.failures.take(text);
    if (test) this.details = { test: { ...test, ...this.place, row }, output: new Excerpt() };
    const [, file, line] = PLACE.exec(text) ?? [];
    this.place = file ? { file, line: Number(line) } : {};
    if (/^(?:test at|[\u2716\u26a0]) /.test(text)) return true;
    this.failures.release();
    this.phase = 'idle';
    return false;
  }

  private closeDetails(): void {
    if (!this.details) return;
    const output = this.details.output.text;
    this.sink.add({ ...this.details.test, message: firstLine(output), output });
    this.details = undefined;
  }
}
