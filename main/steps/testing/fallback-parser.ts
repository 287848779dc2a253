import type { TestResult, TestStatus } from '../../model/findings.ts';
import { Backlog } from '../../parsers/backlog.ts';
import type { TestSink } from '../../parsers/log-parser.ts';
import type { RunSink, RunSummary } from '../../parsers/runners/run.ts';
import type { Tally } from './tally.ts';

const MAX_TESTS = 100_000;

/** Keeps the log's tests aside while reports are expected, since those will hold the same tests. */
export class FallbackParser implements RunSink {
  private readonly tests: Backlog;
  private readonly unnamed = { passed: 0, skipped: 0 };
  private gap: string | undefined;

  constructor(private readonly tally: Tally) {
    const overflow: TestSink = {
      add: () => this.incomplete('the log has more tests than can be kept for want of a report'),
      countWaiting: (status, change) => tally.countWaiting(status, change),
      incomplete: (reason) => this.incomplete(reason),
    };
    this.tests = new Backlog(overflow, MAX_TESTS);
  }

  add(test: TestResult): void {
    this.tests.hold(test);
  }

  countWaiting(status: TestStatus, change: 1 | -1): void {
    this.tally.countWaiting(status, change);
  }

  incomplete(reason: string): void {
    this.gap ??= reason;
  }

  summarize({ unnamed }: RunSummary): void {
    this.unnamed.passed += unnamed.passed;
    this.unnamed.skipped += unnamed.skipped;
  }

  /** Adds the log's tests if no report has given any. Returns true if it did. */
  addUnlessReported(): boolean {
    const tests = this.tests.takeAll();
    if (!this.tally.isEmpty) return false;
    for (const test of tests) this.tally.add(test);
    if (this.gap) this.tally.incomplete(this.gap);
    this.tally.summarize({ unnamed: this.unnamed });
    return true;
  }
}
