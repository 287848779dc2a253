export const testStatuses = ['passed', 'failed', 'skipped'] as const;

export type TestStatus = (typeof testStatuses)[number];
export type TestCounts = Record<TestStatus, number>;

export interface TestName {
  /** The program, class, file or package that it belongs to. May be empty. */
  readonly suite: string;
  readonly name: string;
}

export interface TestResult extends TestName {
  readonly status: TestStatus;
  /** Why the test failed or was skipped. The first 4 KiB are kept. */
  readonly message?: string;
  /** The test's output or stack trace. The first 64 KiB are kept. */
  readonly output?: string;
  readonly durationMs?: number;
  /** The test's file, if the runner names it. A split step uses it to learn how long each file takes. */
  readonly file?: string;
  /** Its line in `file`. A failure whose message or output gives a place in the repository gets that place instead. */
  readonly line?: number;
  /** Whether the test passed only after failing. */
  readonly flaky?: boolean;
  /** The row of the step's main log at which the test is reported. */
  readonly row?: number;
}

export function charactersIn({ suite, name, message = '', output = '' }: TestResult): number {
  return suite.length + name.length + message.length + output.length;
}

export const severities = ['error', 'warning', 'notice'] as const;

/** What a compiler or a linter says of one place in the source. */
export interface Diagnostic {
  readonly severity: (typeof severities)[number];
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The row of the step's main log at which the message was printed. */
  readonly row?: number;
}

export interface Link {
  readonly name: string;
  readonly url: string;
}

/** Such as "2 failed, 40 passed". Empty if there are no tests. */
export function countsInWords(counts: TestCounts): string {
  const order = ['failed', 'passed', 'skipped'] as const;
  return order.flatMap((status) => (counts[status] > 0 ? `${counts[status]} ${status}` : [])).join(', ');
}

/** Such as "test/sums.js:12". Empty if the file is not known. */
export function placeInWords({ file, line }: { file?: string | null; line?: number | null }): string {
  return file ? [file, line].filter(Boolean).join(':') : '';
}
