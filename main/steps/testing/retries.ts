import { charactersIn, type TestResult } from '../../model/findings.ts';
import { MAX_CHARACTERS } from '../../parsers/backlog.ts';

/** Further failures in one report are taken to be final. */
const MAX_FAILURES = 10_000;

/**
 * Runners that retry list each attempt. This turns a failure and a later pass in one report into a single flaky
 * test.
 */
export class Retries {
  private readonly failures = new Map<string, TestResult[]>();
  private count = 0;
  private characters = 0;

  constructor(private readonly addFinal: (test: TestResult) => void) {}

  add(test: TestResult): void {
    const key = JSON.stringify([test.suite, test.name, test.file]);
    const attempts = this.failures.get(key) ?? [];
    const [first] = attempts;
    if (test.status === 'failed' && this.count < MAX_FAILURES && this.characters < MAX_CHARACTERS) {
      this.count += 1;
      this.characters += charactersIn(test);
      attempts.push(test);
      this.failures.set(key, attempts);
    } else if (test.status === 'passed' && first) {
      this.failures.delete(key);
      this.addFinal({ ...test, flaky: true, message: first.message, output: first.output });
    } else {
      this.addFinal(test);
    }
  }

  end(): void {
    for (const test of [...this.failures.values()].flat()) this.addFinal(test);
  }
}
