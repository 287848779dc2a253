import type { TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog } from '../backlog.ts';
import { Excerpt } from '../excerpt.ts';
import { assertionIn } from './googletest.ts';
import { Run, type RunnerParser, type RunSink } from './run.ts';

/** The most tests running at once whose `-V` output is kept. */
const MAX_RUNNING = 256;

const START = /^ +Start +(\d+): /;
const VERDICT = /^ *(?:\d+\/\d+ +)?Test +#(\d+): (.+?) \.{3,}(.*)$/;
const SECONDS = / ([\d.]+) sec$/;
const SKIPPED = /^(?:Skipped|Not Run \(Disabled\))/;
const VERBOSE = /^(\d+): (?!Test command: |Working Directory: |Test timeout computed )(.*)$/;
const TOTALS = /^\d+% tests passed(?:, \d+ tests? failed)? out of \d+$/;
const ERROR_LINE = /^.*(?:assert|error|fail|exception|panic).*$/im;

/** Reads CTest, which shows why a test failed only with `--output-on-failure` or `-V`. */
export class CTestParser implements RunnerParser {
  static readonly firstLine = /^Test project \S/;
  private readonly run: Run;
  /** Failed tests wait here under their numbers, since `--repeat` may run them again. */
  private readonly failures: Backlog;
  private readonly outputs = new Map<string, Excerpt>();
  private failure: { number: string; test: TestResult; output: Excerpt } | undefined;

  constructor(sink: RunSink) {
    this.run = new Run('CTest', sink);
    this.failures = new Backlog(sink);
  }

  get isQuoting(): boolean {
    return this.failure !== undefined;
  }

  read(line: Line): void {
    const { text, row, stream } = line;
    if (stream === 'stderr') return;
    const started = START.exec(text)?.[1];
    const [, number, name = '', verdict = ''] = VERDICT.exec(text) ?? [];
    const isOver = TOTALS.test(text);
    if (started ?? number ?? isOver) this.endFailure();

    if (started) {
      this.run.hasStarted = true;
      if (this.outputs.size < MAX_RUNNING) this.outputs.set(started, new Excerpt());
    } else if (number) {
      this.readVerdict(number, name, verdict, row);
    } else if (isOver) {
      for (const test of this.failures.takeAll()) this.run.add(test);
      this.run.finish({}, line);
    } else {
      const [, testNumber = '', printed = ''] = VERBOSE.exec(text) ?? [];
      const running = this.outputs.get(testNumber);
      if (running) running.addLine(printed);
      else if (!/^test \d+$/.test(text)) this.failure?.output.addLine(text);
    }
  }

  end(): void {
    this.endFailure();
    this.failures.release();
    this.run.abandon();
  }

  private readVerdict(number: string, name: string, verdict: string, row: number): void {
    const seconds = SECONDS.exec(verdict);
    const message = verdict
      .slice(0, seconds?.index)
      .replace(/\*{3}(?:Exception: *)?/, ' ')
      .trim();
    const test = { suite: '', name, durationMs: seconds ? Number(seconds[1]) * 1000 : undefined, row };
    const earlier = this.failures.take(number);
    const output = this.outputs.get(number) ?? new Excerpt();
    this.outputs.delete(number);
    if (message === 'Passed')
      this.run.add({ ...earlier, ...test, status: 'passed', flaky: Boolean(earlier) });
    else if (SKIPPED.test(message)) this.run.add({ ...test, status: 'skipped', message });
    else this.failure = { number, test: { ...test, status: 'failed', message }, output };
  }

  private endFailure(): void {
    if (!this.failure) return;
    const { number, test } = this.failure;
    const output = this.failure.output.text;
    this.failures.hold({ ...test, message: failureReasonIn(output) ?? test.message, output }, number);
    this.failure = undefined;
  }
}

/** The part of a test program's output that most likely says why it failed. */
export function failureReasonIn(output = ''): string | undefined {
  return assertionIn(output) ?? ERROR_LINE.exec(output)?.[0].trim();
}
