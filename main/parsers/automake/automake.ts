import type { TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog, MAX_CHARACTERS } from '../backlog.ts';
import { Excerpt } from '../excerpt.ts';
import type { LogParser, ParserOptions, TestSink } from '../log-parser.ts';
import { describe } from '../tap/syntax.ts';
import { checkCase, nestCases } from './check-cases.ts';

const MAX_UNCONFIRMED = 10_000;

// Automake's TAP driver adds a number, a description or both.
const RESULT = /^(PASS|FAIL|SKIP|XFAIL|XPASS|ERROR): (\S+)(?: (\d+)(?: (?:- )?(.*))?| - (.*))?$/;
const START = /^\S*make(?:\.exe)? +check-TESTS\b/;
const SUMMARY =
  /^Testsuite summary for |^(?:All \d+|\d+ of \d+|1) tests? (?:passed|failed|behaved|did not behave)/;
const DIRECTORY = /^\S+: Entering directory [`'](.*)'$/;
// With VERBOSE=1, the logs of the failed programs are printed again after this.
const REPETITION = '.. contents:: :depth: 2';

const RESULTS: Record<string, Pick<TestResult, 'status' | 'message'>> = {
  PASS: { status: 'passed' },
  SKIP: { status: 'skipped' },
  XFAIL: { status: 'skipped', message: 'It failed, as expected.' },
  XPASS: { status: 'failed', message: 'It was expected to fail, but passed.' },
};

export interface Program extends TestResult {
  /** The folder that make was in, if the log says so. */
  readonly directory: string;
}

/** Reads `make check`, and the cases that Check prints before each program's result. */
export class AutomakeParser implements LogParser {
  /** The test programs that have no cases in the log. Since Automake 1.13, their output is in files. */
  readonly programs: Backlog<Program>;
  /** Whether the log is in the part where Automake runs tests, whose own output is then not to be counted. */
  isRunningTests = false;
  private readonly cases: Backlog;
  private output = new Excerpt();
  private suite = '';
  private directory = '';
  private isRepeating = false;
  /** Results that any program could have printed, until Automake's summary confirms them. */
  private unconfirmed: { word: string; accept: () => void }[] = [];
  private unconfirmedCharacters = 0;

  constructor(
    private readonly sink: TestSink,
    private readonly options: ParserOptions,
  ) {
    this.programs = new Backlog(sink);
    this.cases = new Backlog(sink);
  }

  read({ text, row }: Line): void {
    if (SUMMARY.test(text)) {
      this.acceptUnconfirmed(text.startsWith('Testsuite'));
      this.isRepeating = false;
      this.isRunningTests = false;
    } else if (text === REPETITION) {
      this.isRepeating = true;
      this.isRunningTests = true;
    } else if (!this.isRepeating) {
      this.readProgress(text, row);
    }
  }

  /** Does not release `programs`, since the caller may add the output from their log files first. */
  end(): void {
    this.releaseCases();
    if (!this.options.isGuessing) this.acceptUnconfirmed(true);
  }

  /** The serial harness has no "ERROR" result. */
  private acceptUnconfirmed(hasErrors: boolean): void {
    for (const { word, accept } of this.unconfirmed.splice(0)) if (hasErrors || word !== 'ERROR') accept();
  }

  private readProgress(text: string, row: number): void {
    const result = RESULT.exec(text);
    const test = result ? undefined : checkCase(text);
    const namesMake = text.includes('make');
    if (result) {
      this.readResult(result, row);
    } else if (test) {
      this.cases.hold({ ...test, suite: this.suite, row });
    } else if (text.startsWith('Running suite(s): ') || (namesMake && START.test(text))) {
      const suite = /^Running suite\(s\): (.*)/.exec(text)?.[1];
      if (suite) this.suite = suite;
      else this.beginTests();
    } else if (namesMake && /^\S*make\[\d+\]: /.test(text)) {
      this.directory = DIRECTORY.exec(text)?.[1] ?? this.directory;
    } else {
      this.output.addLine(text);
    }
  }

  private beginTests(): void {
    this.releaseCases();
    this.isRunningTests = true;
    this.output = new Excerpt();
    this.unconfirmed = [];
  }

  private readResult(
    [line, word = '', name = '', number, point, remark]: RegExpExecArray,
    row: number,
  ): void {
    const result = RESULTS[word] ?? { status: 'failed' };
    const isCertain = word !== 'ERROR' && (this.isRunningTests || !this.options.isGuessing);
    const cases = word === 'ERROR' ? [] : this.cases.takeAll();
    const output = result.status === 'failed' && isCertain ? this.output.text : undefined;
    const program = { suite: '', name, message: remark, ...result, output, row, directory: this.directory };
    this.output = new Excerpt();

    const accept = (): void => {
      if (number) {
        const { name: title, message } = describe(point ?? '', true);
        this.sink.add({ message, ...result, suite: name, name: title || `test ${number}`, row });
      } else if (cases.length > 0) {
        for (const test of nestCases(program, cases)) this.sink.add(test);
      } else {
        this.programs.hold(program);
      }
    };
    if (isCertain || cases.length > 0) accept();
    else this.holdUnconfirmed(line, word, accept);
  }

  private holdUnconfirmed(line: string, word: string, accept: () => void): void {
    if (this.unconfirmed.length === 0) this.unconfirmedCharacters = 0;
    this.unconfirmedCharacters += line.length;
    if (this.unconfirmed.length < MAX_UNCONFIRMED && this.unconfirmedCharacters < MAX_CHARACTERS)
      this.unconfirmed.push({ word, accept });
  }

  /** A Check program that is run by itself has no line from Automake. */
  private releaseCases(): void {
    this.cases.release();
    this.suite = '';
  }
}
