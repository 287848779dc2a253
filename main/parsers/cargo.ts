import type { TestResult, TestStatus } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';
import { Backlog } from './backlog.ts';
import { Excerpt, firstLine } from './excerpt.ts';
import { type LogParser, type TestSink, UNFINISHED } from './log-parser.ts';

const START = /^running (\d+) tests?$/;
const TEST = /^test (.+?)(?: - (?:should panic|compile fail|compile))? \.\.\. ?(.*)$/;
const VERDICT = /^(ok|FAILED|ignored|bench:)(?:, (.*)| +\d.*| <([\d.]+)s>)?$/;
// What a test or its child prints with no final newline runs into the harness's next words.
const TEST_AFTER_OUTPUT = /test (\S+)(?: - should panic)? \.\.\. (ok|FAILED|ignored)$/;
const VERDICT_AFTER_OUTPUT = /(?:ok|FAILED)$/;
const TOTALS = /(?<!\d)(\d+) (?:passed|failed|ignored|measured)/g;
const DETAILS = /^---- (.+) stdout ----$/;
const PANIC = /^thread .* panicked at (.*)(?:\n(?!note: |stack backtrace:)(.+(?:\n {1,2}\w+: .*)*))?/m;
const STATUSES: Record<string, TestStatus> = { FAILED: 'failed', ignored: 'skipped' };

interface Mention {
  readonly path: string;
  readonly row: number;
}

/** Reads Rust's test harness, which prints why tests failed after the last of them. */
export class CargoParser implements LogParser {
  private readonly failures: Backlog;
  private program: { listed: number; isExplaining: boolean } | undefined;
  private running: (Mention & { lastLine?: string }) | undefined;
  private details: (Mention & { output: Excerpt }) | undefined;

  constructor(private readonly sink: TestSink) {
    this.failures = new Backlog(sink);
  }

  read({ text, row, stream }: Line): void {
    if (stream === 'stderr') return;
    if (text.startsWith('test result: ')) {
      this.settleRunning();
      this.checkTotals(text);
      this.closeProgram();
    } else if (START.test(text)) {
      this.end();
      this.program = { listed: 0, isExplaining: false };
    } else if (this.program && text === 'failures:') {
      this.settleRunning();
      this.closeDetails();
      this.program.isExplaining = true;
    } else if (this.program?.isExplaining) {
      this.readDetails(text, row);
    } else if (this.program) {
      const [, path, rest = text] = TEST.exec(text) ?? TEST_AFTER_OUTPUT.exec(text) ?? [];
      if (path) {
        this.settleRunning();
        this.running = { path, row };
        this.program.listed += 1;
      }
      if (this.running && rest) this.running.lastLine = rest;
      this.readVerdict(rest);
    }
  }

  end(): void {
    if (this.running) this.sink.add({ ...identify(this.running), status: 'failed', message: UNFINISHED });
    if (this.program?.listed) this.sink.incomplete('a Rust test program ended before its summary');
    this.closeProgram();
  }

  /** With `--nocapture`, the verdict comes after whatever the test prints. */
  private readVerdict(text: string): void {
    const [, verdict, message, seconds] = VERDICT.exec(text) ?? [];
    if (!verdict || !this.running) return;
    const durationMs = seconds ? Number(seconds) * 1000 : undefined;
    const test = { ...identify(this.running), status: STATUSES[verdict] ?? 'passed', message, durationMs };
    if (test.status === 'failed') this.failures.hold(test, this.running.path);
    else this.sink.add(test);
    this.running = undefined;
  }

  /** Only now is it known that an "ok" at the end of a line was the verdict, and not the end of "look". */
  private settleRunning(): void {
    if (!this.running) return;
    const { path, lastLine = '' } = this.running;
    const verdict = VERDICT_AFTER_OUTPUT.exec(lastLine)?.[0];
    if (verdict) this.readVerdict(verdict);
    else this.sink.incomplete(`the result of ${path} is lost in its output`);
    this.running = undefined;
  }

  private checkTotals(summary: string): void {
    const total = [...summary.matchAll(TOTALS)].reduce((sum, [, count]) => sum + Number(count), 0);
    const listed = this.program?.listed ?? 0;
    if (listed > 0 && listed < total)
      this.sink.incomplete(`a Rust test program ran ${total} tests, but named ${listed}`);
  }

  private readDetails(text: string, row: number): void {
    const path = DETAILS.exec(text)?.[1];
    if (path) {
      this.closeDetails();
      this.details = { path, row, output: new Excerpt() };
    } else {
      this.details?.output.addLine(text);
    }
  }

  private closeDetails(): void {
    if (!this.details) return;
    const { path, row, output } = this.details;
    // With `--quiet`, this is the only place that names a test.
    const test = this.failures.take(path) ?? (this.program?.listed ? undefined : identify(this.details));
    const [, place, reason] = PANIC.exec(output.text ?? '') ?? [];
    const message = reason ?? place ?? firstLine(output.text);
    if (test) this.sink.add({ ...test, status: 'failed', message, output: output.text, row });
    this.details = undefined;
  }

  private closeProgram(): void {
    this.closeDetails();
    this.failures.release();
    this.program = undefined;
    this.running = undefined;
  }
}

/** The suite is the module. Cargo names the program only on stderr, which has no fixed order with stdout. */
function identify({ path, row }: Mention): Pick<TestResult, 'suite' | 'name' | 'row'> {
  const separator = path.includes(' - ') ? ' - ' : '::';
  const at = path.lastIndexOf(separator);
  return at < 0
    ? { suite: '', name: path, row }
    : { suite: path.slice(0, at), name: path.slice(at + separator.length), row };
}
