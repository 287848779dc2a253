import type { TestResult, TestStatus } from '../../../model/findings.ts';
import { Excerpt, firstLine } from '../../excerpt.ts';
import { type Attributes, milliseconds } from '../report.ts';

const FAILURES = ['failure', 'error', 'rerunFailure', 'rerunError'];
const FLAKY_ATTEMPTS = ['flakyFailure', 'flakyError'];
const PARTS = new Set([...FAILURES, ...FLAKY_ATTEMPTS, 'skipped', 'system-out', 'system-err']);

/** One `testcase` element, as its children are read. */
export class TestCase {
  private readonly output = new Excerpt();
  /** The first message of each kind of child. */
  private readonly messages = new Map<string, string | undefined>();
  /** Node writes the failure of a test that is still to do, though it does not count it. */
  private isToDo = false;

  constructor(
    private readonly attributes: Attributes,
    private readonly suite: string,
  ) {}

  get status(): TestStatus {
    if (this.isToDo) return 'skipped';
    const declared = `${this.attributes.status} ${this.attributes.result}`;
    if (FAILURES.some((part) => this.messages.has(part)) || /\b(?:fail|error)/i.test(declared))
      return 'failed';
    const isSkipped = /\b(?:skip|disabled|notrun|ignored|suppressed|pending)/i.test(declared);
    return isSkipped || this.messages.has('skipped') ? 'skipped' : 'passed';
  }

  /** Whether a report's totals may count it as a failure, as some do for one that passed in the end or is still to do. */
  get hasEverFailed(): boolean {
    return (
      this.status === 'failed' || [...FAILURES, ...FLAKY_ATTEMPTS].some((part) => this.messages.has(part))
    );
  }

  static isPart(element: string): boolean {
    return PARTS.has(element);
  }

  openPart(element: string, { message, type }: Attributes): void {
    this.isToDo ||= element === 'skipped' && type === 'todo';
    this.messages.set(element, this.messages.get(element) || message);
    this.separateOutput();
  }

  separateOutput(): void {
    this.output.endLine();
  }

  addText(part: string, text: string): void {
    this.output.add(text);
    if (!this.messages.get(part)) this.messages.set(part, firstLine(text));
  }

  result(): TestResult {
    const { name = '', classname, time, file, line } = this.attributes;
    const { status } = this;
    const flaky = status === 'passed' && FLAKY_ATTEMPTS.some((part) => this.messages.has(part));
    const output = this.output.text;
    const sources = { failed: FAILURES, skipped: ['skipped'], passed: FLAKY_ATTEMPTS }[status];
    const message = sources.map((part) => this.messages.get(part)).find(Boolean);
    return {
      // Some tools have no classes, and repeat the name instead.
      suite: classname && classname !== name ? classname : this.suite,
      name: name || classname || 'unnamed',
      status,
      message: message || (status === 'failed' ? firstLine(output) : undefined),
      output,
      durationMs: milliseconds(time),
      file,
      line: Number(line) || undefined,
      flaky,
    };
  }
}
