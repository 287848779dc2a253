import { charactersIn, type TestResult } from '../model/findings.ts';
import type { TestSink } from './log-parser.ts';

const MAX_TESTS = 10_000;
/** The most text that any one part of a parser keeps. */
export const MAX_CHARACTERS = 16 * 1024 * 1024;

/** Holds test results until their details come later in the log. Once it is full, results go straight to the sink. */
export class Backlog<Test extends TestResult = TestResult> {
  hasOverflowed = false;
  private readonly tests = new Map<string | number, Test>();
  private unnamed = 0;
  private characters = 0;

  constructor(
    private readonly sink: TestSink,
    private readonly limit = MAX_TESTS,
  ) {}

  get size(): number {
    return this.tests.size;
  }

  private get isFull(): boolean {
    return this.tests.size >= this.limit || this.characters >= MAX_CHARACTERS;
  }

  /** Whether these backlogs together have reached the limits of a single one. */
  static areFull(backlogs: readonly Backlog[]): boolean {
    const total = (amount: (backlog: Backlog) => number): number =>
      backlogs.reduce((sum, each) => sum + amount(each), 0);
    return total(({ size }) => size) >= MAX_TESTS || total(({ characters }) => characters) >= MAX_CHARACTERS;
  }

  hold(test: Test, key: string | number = this.unnamed++): void {
    const earlier = this.take(key);
    if (earlier) this.sink.add(earlier);
    if (this.isFull) {
      this.hasOverflowed = true;
      this.sink.add(test);
      return;
    }
    this.tests.set(key, test);
    this.count(test, 1);
  }

  take(key: string | number): Test | undefined {
    const test = this.tests.get(key);
    this.tests.delete(key);
    if (test) this.count(test, -1);
    return test;
  }

  takeAll(): Test[] {
    const tests = [...this.tests.values()];
    this.tests.clear();
    for (const test of tests) this.count(test, -1);
    return tests;
  }

  release(): void {
    for (const test of this.takeAll()) this.sink.add(test);
  }

  private count(test: Test, change: 1 | -1): void {
    this.characters += change * charactersIn(test);
    this.sink.countWaiting(test.status, change);
  }
}
