import type { TestCounts, TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog } from '../backlog.ts';
import { Excerpt, firstLine } from '../excerpt.ts';
import { type LogParser, resultsOnly, type TestSink } from '../log-parser.ts';

const MAX_UNCONFIRMED = 50_000;
const MAX_SHARING_DETAILS = 1000;

export interface RunSummary {
  /** The tests that the runner counted, but did not name. */
  readonly unnamed: Omit<TestCounts, 'failed'>;
  readonly hasFailed: boolean;
  readonly row: number;
}

export interface RunSink extends TestSink {
  summarize(summary: RunSummary): void;
}

/** A reader of what a test runner prints for people, which often names only the failures. */
export interface Runner {
  /** Matches the first line that matters to its parser. Until then the parser is not run. */
  readonly firstLine: RegExp;
  new (sink: RunSink): RunnerParser;
}

export interface RunnerParser extends LogParser {
  /** True while the runner shows a failed test's output, which may be another runner's. */
  readonly isQuoting?: boolean;
}

type Failure = Omit<TestResult, 'status'>;

/** Lists the tests that a runner names, with the lines that explain each failure, and checks them against its totals. */
export class Run {
  /** Set by the parser once it is sure that the runner has started, so that a missing summary is reported. */
  hasStarted = false;
  private named: TestCounts = { passed: 0, failed: 0, skipped: 0 };
  private details: { tests: Failure[]; output: Excerpt } | undefined;

  constructor(
    private readonly runner: string,
    private readonly sink: RunSink,
    private readonly messageIn: (output: string) => string | undefined = firstLine,
  ) {}

  get isExplaining(): boolean {
    return this.details !== undefined;
  }

  get failures(): number {
    return this.named.failed;
  }

  add(test: TestResult): void {
    this.named[test.status] += 1;
    this.sink.add(test);
  }

  /** Begins a failure's details. Headings that follow each other share them, and one that is repeated continues them. */
  explain(test: Failure): void {
    this.hasStarted = true;
    this.named.failed += 1;
    const { tests = [], output } = this.details ?? {};
    if (tests.some(({ suite, name }) => suite === test.suite && name === test.name)) return;
    if (output?.length || tests.length >= MAX_SHARING_DETAILS) this.endDetails();
    (this.details ??= { tests: [], output: new Excerpt() }).tests.push(test);
  }

  addDetail(text: string): void {
    this.details?.output.addLine(text);
  }

  endDetails(): void {
    if (!this.details) return;
    const output = this.details.output.text;
    const message = output && this.messageIn(output);
    for (const test of this.details.tests) this.sink.add({ ...test, status: 'failed', message, output });
    this.details = undefined;
  }

  finish(totals: Partial<TestCounts>, { row }: Pick<Line, 'row'>): void {
    const { passed = 0, failed = 0, skipped = 0 } = totals;
    const named = this.reset();
    if (failed > named.failed)
      this.sink.incomplete(`${this.runner} names only ${named.failed} of its ${failed} failures`);
    this.sink.summarize({
      unnamed: { passed: Math.max(passed - named.passed, 0), skipped: Math.max(skipped - named.skipped, 0) },
      hasFailed: failed + named.failed > 0,
      row,
    });
  }

  abandon(): void {
    if (this.hasStarted) this.sink.incomplete(`${this.runner} ended before its summary`);
    this.reset();
  }

  private reset(): TestCounts {
    this.endDetails();
    const { named } = this;
    this.named = { passed: 0, failed: 0, skipped: 0 };
    this.hasStarted = false;
    return named;
  }
}

/** Keeps results until a summary shows that a runner printed them. Those that do not fit are left to its totals. */
export function unconfirmedTests(): Backlog {
  return new Backlog(
    resultsOnly(() => undefined),
    MAX_UNCONFIRMED,
  );
}

/** Reads totals such as "2 failed, 1 todo", where `words` says what each word counts as. */
export function totalsIn(text: string, words: Readonly<Record<keyof TestCounts, RegExp>>): TestCounts {
  const counts = [...text.matchAll(/(?<!\d)(\d{1,9}) ([a-z]+(?: [a-z]+)?)/g)];
  const total = (word: RegExp): number =>
    counts.reduce((sum, [, count, each = '']) => sum + (word.test(each) ? Number(count) : 0), 0);
  return { passed: total(words.passed), failed: total(words.failed), skipped: total(words.skipped) };
}
