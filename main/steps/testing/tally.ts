import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  charactersIn,
  countsInWords,
  type TestCounts,
  type TestResult,
  type TestStatus,
} from '../../model/findings.ts';
import { worst } from '../../model/result.ts';
import type { RunSink, RunSummary } from '../../parsers/runners/run.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';

export type TestStep = Pick<Step, 'addTest' | 'countTests' | 'setText' | 'note' | 'signal'>;

const MAX_NOTED_GAPS = 100;
/** A batch takes some milliseconds to store. */
const BATCH_TESTS = 200;
const BATCH_CHARACTERS = 1024 * 1024;

/**
 * Passes tests to the step, and collects the reasons why the list may be incomplete. One line of a log can complete
 * thousands of tests, so they are queued here and passed on in batches.
 */
export class Tally implements RunSink {
  /** The last row of the log that has given a test. */
  lastRow = 0;
  private added = 0;
  private readonly unnamed = { passed: 0, skipped: 0 };
  private readonly waiting: TestCounts = { passed: 0, failed: 0, skipped: 0 };
  private readonly gaps: string[] = [];
  private gapCount = 0;
  private readonly queue: TestResult[] = [];
  private isTextStale = false;

  constructor(private readonly step: TestStep) {}

  get isEmpty(): boolean {
    return this.added + this.unnamed.passed + this.unnamed.skipped === 0;
  }

  add(test: TestResult): void {
    this.added += 1;
    this.lastRow = Math.max(this.lastRow, test.row ?? 0);
    this.queue.push(test);
  }

  summarize({ unnamed }: Pick<RunSummary, 'unnamed'>): void {
    this.unnamed.passed += unnamed.passed;
    this.unnamed.skipped += unnamed.skipped;
  }

  /** Counts a test that still waits for its details, so that the step's text shows it before it can be added. */
  countWaiting(status: TestStatus, change: 1 | -1): void {
    this.waiting[status] += change;
    this.isTextStale = true;
  }

  /** Gives the step the next batch, and the number of tests that still wait for their details. */
  passOnBatch(): void {
    let count = 0;
    let characters = 0;
    for (const test of this.queue) {
      this.step.addTest(test);
      characters += charactersIn(test);
      if (++count === BATCH_TESTS || characters >= BATCH_CHARACTERS) break;
    }
    if (count > 0) this.queue.splice(0, count);
    if (!this.isTextStale) return;
    this.isTextStale = false;
    const words = countsInWords(this.waiting);
    this.step.setText(words && this.added > 0 ? `then ${words}` : words);
  }

  /** Gives the step all that is queued, with a turn of the event loop between batches. */
  async passOnAll(): Promise<void> {
    this.passOnBatch();
    while (this.queue.length > 0) {
      await nextTurn(undefined, { signal: this.step.signal });
      this.passOnBatch();
    }
  }

  /** Gives the step the last tests, and then the number of those that have no name. */
  async finish(): Promise<void> {
    await this.passOnAll();
    if (this.unnamed.passed + this.unnamed.skipped > 0) this.step.countTests(this.unnamed);
  }

  incomplete(reason: string): void {
    if (++this.gapCount <= MAX_NOTED_GAPS) this.gaps.push(reason);
  }

  /** Returns the step's outcome, which is at best `warnings` if the results are incomplete. */
  conclude({ result, text }: StepOutcome): StepOutcome {
    const [first] = this.gaps;
    if (!first) return { result, text };
    this.step.note(['The test results are incomplete:', ...this.gaps].join('\n  '));
    const more = this.gapCount > 1 ? ` (and ${this.gapCount - 1} more)` : '';
    return {
      result: worst(result, 'warnings'),
      text: [text, `incomplete: ${first}${more}`].filter(Boolean).join('; '),
      incomplete: true,
    };
  }
}
