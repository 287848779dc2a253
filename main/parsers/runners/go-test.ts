import type { TestStatus } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { MAX_CHARACTERS } from '../backlog.ts';
import { Excerpt, firstLine } from '../excerpt.ts';
import { UNFINISHED } from '../log-parser.ts';
import { Run, type RunnerParser, type RunSink } from './run.ts';

/** A package's tests are all listed at once. Beyond this many, passes are only counted, and failures have as much room again. */
const MAX_TESTS = 10_000;

const SWITCH = /^=== (?:RUN|CONT|NAME) +(\S+)$/;
const VERDICT = /--- (PASS|FAIL|SKIP): (\S+) \(([\d.]+)s\)$/;
const PACKAGE = /^(ok {2}|FAIL)\t(\S+)\t(?:[\d.]+s|\(cached\))(.*)$/;
const FRAMING = /^(?:=== PAUSE |PASS$|FAIL$|FAIL\t|\? {3}\t|exit status \d+$|coverage: )/;
const PANIC = /^(?:panic|fatal error): .*/m;
const STATUSES: Record<string, TestStatus> = { PASS: 'passed', FAIL: 'failed', SKIP: 'skipped' };

interface GoTest {
  readonly row: number;
  readonly output: Excerpt;
  status?: TestStatus;
  durationMs?: number;
}

/**
 * Reads `go test` without `-json`, which names a package after its tests. Without `-v` it neither names nor counts
 * the tests that pass, so a package that passes counts as one.
 */
export class GoTestParser implements RunnerParser {
  static readonly firstLine = /^(?:=== RUN |--- FAIL: |ok {2}\t|FAIL\t|panic: )/;
  private readonly run: Run;
  /** The current package's tests. Output that belongs to no test is kept under the empty name. */
  private readonly tests = new Map<string, GoTest>();
  private current = '';
  private characters = 0;
  private passed = 0;
  private hasDroppedFailures = false;
  private lastPackage: Line | undefined;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('go test', sink);
  }

  read(line: Line): void {
    const { text, row, stream } = line;
    if (stream === 'stderr') return;
    const [, result, suite, remark] = PACKAGE.exec(text) ?? [];
    const [, verdict = '', ended, seconds] = VERDICT.exec(text) ?? [];
    const name = ended ?? SWITCH.exec(text)?.[1];
    if (suite) {
      if (!remark?.includes('[no tests to run]')) this.endPackage(suite, result === 'FAIL', row);
      this.lastPackage = line;
    } else if (name) {
      this.current = name;
      const test = this.testNamed(name, row, verdict === 'FAIL');
      if (test && ended)
        Object.assign(test, { status: STATUSES[verdict], durationMs: Number(seconds) * 1000 });
      if (!test && verdict === 'PASS') this.passed += 1;
      if (!test && verdict === 'FAIL') this.hasDroppedFailures = true;
    } else if (!FRAMING.test(text)) {
      this.addOutput(text, row);
    }
  }

  end(): void {
    if (this.hasDroppedFailures) this.sink.incomplete('a Go package has more failures than can be listed');
    if (this.lastPackage) this.run.finish({ passed: this.passed }, this.lastPackage);
  }

  private testNamed(name: string, row: number, isFailure = false): GoTest | undefined {
    const known = this.tests.get(name);
    const share = isFailure ? 2 : 1;
    if (known || this.tests.size >= share * MAX_TESTS || this.characters >= share * MAX_CHARACTERS)
      return known;
    const test = { row, output: new Excerpt() };
    this.characters += name.length;
    this.tests.set(name, test);
    return test;
  }

  private addOutput(text: string, row: number): void {
    if (this.tests.get(this.current)?.status === 'passed') this.current = '';
    const output = this.characters < MAX_CHARACTERS && this.testNamed(this.current, row)?.output;
    if (!output) return;
    const before = output.length;
    output.addLine(text);
    this.characters += output.length - before;
  }

  /** A test with subtests is listed only if it failed by itself. */
  private endPackage(suite: string, hasFailed: boolean, row: number): void {
    const stray = this.tests.get('')?.output.text;
    this.tests.delete('');
    const failuresBefore = this.run.failures;
    const statusOf = ({ status }: GoTest): TestStatus => status ?? (hasFailed ? 'failed' : 'passed');
    const hasFailedChild = new Map<string, boolean>();
    for (const [name, test] of this.tests) {
      // A subtest's own name may hold a slash.
      for (const parent of name.includes('/')
        ? [name.slice(0, name.lastIndexOf('/')), ...name.split('/', 1)]
        : [])
        hasFailedChild.set(parent, hasFailedChild.get(parent) === true || statusOf(test) === 'failed');
    }

    let hasCrashed = false;
    for (const [name, test] of this.tests) {
      const status = statusOf(test);
      if (hasFailedChild.has(name) && (status !== 'failed' || hasFailedChild.get(name))) continue;
      const output = status === 'passed' ? undefined : unindented(test.output.text);
      const crash = status === 'failed' && (PANIC.exec(output ?? '')?.[0] ?? (!test.status && UNFINISHED));
      hasCrashed ||= Boolean(crash);
      if (status === 'passed') this.passed += 1;
      const { durationMs } = test;
      this.run.add({
        suite,
        name,
        status,
        message: crash || firstLine(output),
        output,
        durationMs,
        row: test.row,
      });
    }
    if (hasFailed && this.run.failures === failuresBefore) {
      const message = PANIC.exec(stray ?? '')?.[0] ?? firstLine(stray);
      this.run.add({ suite: '', name: suite, status: 'failed', message, output: stray, row });
      hasCrashed = true;
    }
    if (hasCrashed) this.sink.incomplete(`the tests of ${suite} did not finish`);
    if (!hasFailed && this.tests.size === 0) this.passed += 1;
    this.tests.clear();
    this.current = '';
    this.characters = 0;
  }
}

function unindented(output: string | undefined): string | undefined {
  const margin = output?.search(/[^ ]/) ?? 0;
  return output?.replace(/^ +/gm, (spaces) => spaces.slice(margin));
}
