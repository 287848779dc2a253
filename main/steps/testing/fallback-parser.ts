import type { TestResult, TestStatus } from '../../model/findings.ts';
import { Backlog } from '../../parsers/backlog.ts';
import type { TestSink } from '../../parsers/log-parser.ts';
import type { Tally } from './tally.ts';

const MAX_TESTS = 100_000;

/** Keeps the log's tests aside while reports are expected, since those will hold the same tests. */
export class FallbackParser implements TestSink {
  private readonly tests: Backlog;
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

  /** Adds its tests if no report has given any. */
  standIn(): void {
    const tests = this.tests.takeAll();
    if (this.tally.added > 0) return;
    for (const test of tests) this.tally.add(test);
    if (this.gap) this.tally.incomplete(this.gap);
  }
}
