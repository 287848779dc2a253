import type { TestName } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Run, type RunnerParser, type RunSink, unconfirmedTests } from './run.ts';

const THICK_RULE = '='.repeat(70);
const THIN_RULE = '-'.repeat(70);
const VERBOSE = /^(\w+) \(([\w.]+)\)(?: \.\.\. |$)/;
const VERDICT = /(?:^| \.\.\. )(?:(ok)|expected failure|skipped ['"](.{0,500})['"])$/;
const FAILURE = /^(?:FAIL|ERROR|UNEXPECTED SUCCESS): (\S+) \(([\w.]+)\)(?: (.+))?$/;
const FIXTURE = /^(?:setUp|tearDown)(?:Class|Module)$/;
const RAN = /^Ran (\d+) tests? in [\d.]+s$/;
const RESULT = /^(?:OK|FAILED|NO TESTS RAN)(?: \((.*)\))?$/;

/** Reads Python's unittest, and so Django's runner too. It names every test only with `-v`. */
export class UnittestParser implements RunnerParser {
  static readonly firstLine = /^\w+ \([\w.]+\)(?: \.\.\. |$)|^={70}$|^-{70}$/;
  private readonly run: Run;
  private readonly unconfirmed = unconfirmedTests();
  private readonly previous = { stdout: '', stderr: '' };
  private running: (TestName & Omit<Line, 'text'>) | undefined;
  private failure: (TestName & Pick<Line, 'stream'>) | undefined;
  /** Unlike the summary's counts, this has a test once however many of its subtests failed. */
  private failedTests = 0;
  private ran: number | undefined;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('unittest', sink, messageIn);
  }

  read(line: Line): void {
    const { text, stream } = line;
    const previous = this.previous[stream];
    this.previous[stream] = text;
    const failure = previous === THICK_RULE && FAILURE.exec(text);
    const ran = previous === THIN_RULE && RAN.exec(text);
    const result = this.ran !== undefined && previous === '' && RESULT.exec(text);
    if (failure) {
      this.explain(failure, line);
    } else if (ran) {
      this.ran = Number(ran[1]);
      this.failure = undefined;
    } else if (result) {
      this.finish(result[1] ?? '', line);
    } else if (this.failure?.stream !== stream) {
      this.readVerbose(line);
    } else if (text !== THICK_RULE && text !== THIN_RULE) {
      this.run.addDetail(text);
    }
  }

  end(): void {
    this.run.abandon();
  }

  /** The verdict comes after the test's docstring, and after whatever the test prints. */
  private readVerbose({ text, row, stream }: Line): void {
    const [, name, path] = VERBOSE.exec(text) ?? [];
    if (name && path) this.running = { ...identify(name, path), row, stream };
    if (this.running?.stream !== stream) return;
    const verdict = VERDICT.exec(text);
    if (!verdict) return;
    const { stream: _stream, ...test } = this.running;
    this.unconfirmed.hold({ ...test, status: verdict[1] ? 'passed' : 'skipped', message: verdict[2] });
    this.running = undefined;
  }

  private explain([heading, name = '', path = '', subtest]: RegExpExecArray, { row, stream }: Line): void {
    const test = identify(name, path);
    const isFixture = FIXTURE.test(name);
    if (!isFixture && (test.suite !== this.failure?.suite || name !== this.failure.name))
      this.failedTests += 1;
    if (isFixture || path.includes('._FailedTest'))
      this.sink.incomplete(`the tests of ${isFixture ? path : name} may not have run`);
    this.failure = { ...test, stream };
    this.run.explain({ ...test, row });
    if (subtest) this.run.addDetail(`In the subtest ${subtest}:`);
    if (heading.startsWith('UNEXPECTED')) this.run.addDetail('It passed, but was expected to fail.');
  }

  private finish(counts: string, line: Line): void {
    const count = (kind: string): number =>
      Number(new RegExp(`(?:^|, )${kind}=(\\d+)`).exec(counts)?.[1] ?? 0);
    const skipped = count('skipped') + count('expected failures');
    const passed = (this.ran ?? 0) - skipped - this.failedTests;
    for (const test of this.unconfirmed.takeAll()) this.run.add(test);
    this.run.finish({ passed, skipped, failed: count('failures') + count('errors') }, line);
    this.ran = undefined;
    this.failedTests = 0;
  }
}

/** Since Python 3.11 the path in brackets ends with the test's name. */
function identify(name: string, path: string): TestName {
  return { suite: path.endsWith(`.${name}`) ? path.slice(0, -name.length - 1) : path, name };
}

function messageIn(traceback: string): string | undefined {
  const lastFrame = traceback.slice(traceback.lastIndexOf('\n  File ') + 1);
  return /^\S.*/m.exec(lastFrame)?.[0];
}
