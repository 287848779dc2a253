import type { TestResult, TestStatus } from '../../model/findings.ts';
import { withoutEscapes } from '../../text/escapes.ts';
import { Excerpt, firstLine } from '../excerpt.ts';

export type Attributes = Readonly<Record<string, string | undefined>>;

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
    const { name = '', classname, time, file } = this.attributes;
    const { status } = this;
    const flaky = status === 'passed' && FLAKY_ATTEMPTS.some((part) => this.messages.has(part));
    const output = this.output.text && clean(this.output.text);
    const sources = { failed: FAILURES, skipped: ['skipped'], passed: FLAKY_ATTEMPTS }[status];
    const message = sources.map((part) => this.messages.get(part)).find(Boolean);
    return {
      // Some tools have no classes, and repeat the name instead.
      suite: classname && classname !== name ? classname : this.suite,
      name: clean(name || classname || 'unnamed'),
      status,
      message: message ? clean(message) : status === 'failed' ? firstLine(output) : undefined,
      output,
      durationMs: milliseconds(time),
      file,
      flaky,
    };
  }
}

/** XML cannot hold an escape character, so tools write a reference to it, which the parser leaves as text. */
function clean(text: string): string {
  return withoutEscapes(text.replace(/&#(?:x0*1b|0*27);|#x1B/gi, '\u001b'));
}

/** Tools write seconds in their locale: "1,234.5" as well as "0,5". */
function milliseconds(seconds = ''): number | undefined {
  const value = parseFloat(seconds.includes('.') ? seconds.replaceAll(',', '') : seconds.replace(',', '.'));
  return value >= 0 && Number.isFinite(value) ? Math.round(value * 1e6) / 1000 : undefined;
}
