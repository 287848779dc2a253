import type { TestResult, TestStatus } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';

/** Where a parser puts what it finds. */
export interface TestSink {
  add(test: TestResult): void;
  /** Counts results that are known, but wait for their details before they are added. */
  countWaiting(status: TestStatus, change: 1 | -1): void;
  /** Says why there may be more failures than were added. */
  incomplete(reason: string): void;
}

/** A sink for a caller that wants only the results, and keeps no running counts. */
export function resultsOnly(add: TestSink['add']): TestSink {
  return { add, countWaiting: () => undefined, incomplete: () => undefined };
}

export interface LogParser {
  read(line: Line): void;
  end(): void;
}

export interface ParserOptions {
  /** True unless the user named the format. Lines that ordinary output could hold then need more evidence. */
  readonly isGuessing: boolean;
}

export const UNFINISHED = 'It did not finish.';
