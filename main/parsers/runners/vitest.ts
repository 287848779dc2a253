import type { TestCounts, TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { SUITE_SEPARATOR } from '../subtests.ts';
import { Run, type RunnerParser, type RunSink, totalsIn } from './run.ts';

const START = /^ (?:RUN|DEV) {2}v\d+\.\d+\.\d/;
// The marks are spelt as escapes, since the bundle must be ASCII: ⎯, and ✓, ↓ and □.
const RULE = /^\u23af+(?: (.+) \u23af|\[\d+\/\d+\]|$)/;
const VERBOSE = /^ ([\u2713\u2193\u25a1]) (.+ > .+)$/;
const REMARKS = / (\d+)ms(?: \((retry|repeat) x\d+\))?(?: \d+ MB heap used)?$/;
const FAILURE = /^ FAIL {2}(.+)$/;
/** A project's name is between bars, or with colour between spaces. */
const PROJECT = /^(?:\|([^|]+)\| | (\S+) {2})/;
const OUTSIDE_TESTS = /^(?:Unhandled (?!Errors)|Uncaught|Startup)/;
const TOTALS = /^ {6}Tests {2}(.+)$/;
const WORDS = { passed: /^passed/, failed: /^failed/, skipped: /^(?:skipped|todo|expected fail)/ };

/**
 * Reads Vitest's default and verbose reporters. Failures are on stderr, which has no fixed order with the totals on
 * stdout, so all the runs in a log count as one.
 */
export class VitestParser implements RunnerParser {
  static readonly firstLine = /^ (?:RUN|DEV) {2}v\d|^\u23af/;
  private readonly run: Run;
  private readonly earlier: TestCounts = { passed: 0, failed: 0, skipped: 0 };
  /** The latest totals. At a terminal Vitest prints them repeatedly, and only the last are final. */
  private totals: (TestCounts & { row: number }) | undefined;
  private section: { stream: Line['stream']; isOutsideTests: boolean; isOpen: boolean } | undefined;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('Vitest', sink);
  }

  read(line: Line): void {
    const { text, row } = line;
    const totals = TOTALS.exec(text)?.[1];
    if (totals) this.totals = { ...totalsIn(totals, WORDS), row };
    else if (START.test(text)) this.start();
    else if (!this.readFailures(line) && this.run.hasStarted) this.readVerbose(line);
  }

  end(): void {
    const { totals } = this;
    this.addUpTotals();
    if (totals) this.run.finish(this.earlier, totals);
    else this.run.abandon();
  }

  private start(): void {
    this.addUpTotals();
    this.run.hasStarted = true;
  }

  private addUpTotals(): void {
    for (const status of ['passed', 'failed', 'skipped'] as const)
      this.earlier[status] += this.totals?.[status] ?? 0;
    this.totals = undefined;
  }

  private readFailures(line: Line): boolean {
    const { text, row, stream } = line;
    const { section } = this;
    const [rule, title] = RULE.exec(text) ?? [];
    if (title) this.openSection(title, line);
    if (title || section?.stream !== stream) return title !== undefined;
    const path = FAILURE.exec(text)?.[1];
    if (path) {
      section.isOpen = true;
      this.run.explain({ ...identify(path.replace(/ \[ [^[]+ \]$/, '')), row });
    } else if (rule) {
      // Among failed tests, a rule with no number only sets off the error's properties.
      section.isOpen &&= !section.isOutsideTests && !rule.endsWith(']');
    } else if (section.isOpen) {
      this.run.addDetail(text);
    }
    return section.isOpen;
  }

  private openSection(title: string, { row, stream }: Line): void {
    const isOutsideTests = OUTSIDE_TESTS.test(title);
    this.run.endDetails();
    this.section = { stream, isOutsideTests, isOpen: isOutsideTests };
    if (isOutsideTests) this.run.explain({ suite: '', name: title, row });
    if (title.startsWith('Failed Suites')) this.sink.incomplete('a suite of Vitest failed as a whole');
  }

  private readVerbose({ text, row }: Line): void {
    const [, mark, title] = VERBOSE.exec(text) ?? [];
    if (!title) return;
    const remarks = REMARKS.exec(title);
    this.run.add({
      ...identify(title.slice(0, remarks?.index)),
      status: mark === '✓' ? 'passed' : 'skipped',
      durationMs: remarks ? Number(remarks[1]) : undefined,
      flaky: remarks?.[2] === 'retry',
      row,
    });
  }
}

function identify(path: string): Pick<TestResult, 'suite' | 'name' | 'file'> {
  const [prefix = '', barred, project = barred] = PROJECT.exec(path) ?? [];
  const titles = path.slice(prefix.length).split(' > ');
  const [file] = titles;
  const name = titles.pop() ?? '';
  return { suite: [...(project ? [project] : []), ...titles].join(SUITE_SEPARATOR), name, file };
}
