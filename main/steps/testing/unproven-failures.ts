import type { TestResult, TestStatus } from '../../model/findings.ts';
import { Backlog } from '../../parsers/backlog.ts';
import type { RunSink, RunSummary } from '../../parsers/runners/run.ts';

const MAX_FAILURES = 50_000;
const MAX_GAPS = 100;

/**
 * Keeps failures back until the command has failed too. A test may print anything, even another runner's output, and
 * that must not fail a command that passed.
 */
export class UnprovenFailures implements RunSink {
  private readonly failures: Backlog;
  private readonly gaps = new Set<string>();
  private lastRun: RunSummary | undefined;

  constructor(private readonly sink: RunSink) {
    const overflow = {
      add: () => this.incomplete('the log has more failures than can be kept'),
      countWaiting: this.countWaiting.bind(this),
      incomplete: this.incomplete.bind(this),
    };
    this.failures = new Backlog(overflow, MAX_FAILURES);
  }

  /** The log row of the runner's last summary, if that summary reports a failure. */
  get failedAt(): number | undefined {
    return this.lastRun?.hasFailed ? this.lastRun.row : undefined;
  }

  add(test: TestResult): void {
    if (test.status === 'failed') this.failures.hold(test);
    else this.sink.add(test);
  }

  countWaiting(status: TestStatus, change: 1 | -1): void {
    this.sink.countWaiting(status, change);
  }

  incomplete(reason: string): void {
    if (this.gaps.size < MAX_GAPS) this.gaps.add(reason);
  }

  summarize(summary: RunSummary): void {
    if (summary.row >= (this.lastRun?.row ?? 0)) this.lastRun = summary;
    this.sink.summarize(summary);
  }

  accept(): void {
    for (const test of this.failures.takeAll()) this.sink.add(test);
    for (const reason of this.gaps) this.sink.incomplete(reason);
  }

  /** Drops the failures that were kept back, and returns how many there were. */
  discard(): number {
    return this.failures.takeAll().length;
  }
}
