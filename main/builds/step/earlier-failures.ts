import { createHash } from 'node:crypto';
import type { TestName } from '../../model/findings.ts';

/** Only this many failed tests can be found to be flaky when the step is tried again. */
const MAX_REMEMBERED = 100_000;
/** Only this many failed tests can be found to be flaky if the test runner does not name the tests that pass. */
const MAX_NAMED = 1000;

/** The tests that failed in the attempts of one step, so that a later pass can be marked as flaky. */
export class EarlierFailures {
  private attempt = 0;
  /** The attempt in which each test first failed, by a digest of its name. */
  private readonly firstFailures = new Map<string, number>();
  private readonly names: TestName[] = [];
  /** Tests that failed in an earlier attempt, and that this one has not reported. */
  private readonly unreported = new Map<string, TestName>();

  beginAttempt(): void {
    this.attempt += 1;
    for (const test of this.names) this.unreported.set(digestOf(test), test);
  }

  noteReported(test: TestName): void {
    if (this.unreported.size > 0) this.unreported.delete(digestOf(test));
  }

  noteFailed(test: TestName): void {
    if (this.firstFailures.size >= MAX_REMEMBERED) return;
    const key = digestOf(test);
    if (this.firstFailures.has(key)) return;
    this.firstFailures.set(key, this.attempt);
    if (this.names.length < MAX_NAMED) this.names.push(test);
  }

  includes(test: TestName): boolean {
    return this.attempt > 1 && (this.firstFailures.get(digestOf(test)) ?? this.attempt) < this.attempt;
  }

  notReportedAgain(): TestName[] {
    return [...this.unreported.values()];
  }
}

function digestOf({ suite, name }: TestName): string {
  return createHash('sha256').update(`${suite}\0${name}`).digest('base64');
}
