import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import type { TestResult, TestStatus } from '../../model/findings.ts';
import { Backlog, MAX_CHARACTERS } from '../backlog.ts';
import { resultsOnly } from '../log-parser.ts';
import { inClass } from './dotnet.ts';
import { NestedResults, type ResultElement } from './nested-results.ts';
import { type AddTest, joinLines, milliseconds, unnamedFailure } from './report.ts';

/** The most results that wait for their class. For any further test, the class is guessed from its name. */
const MAX_WAITING = 100_000;

const FAILED = /^(?:Failed|Error|Timeout|Aborted|NotRunnable|Disconnected)$/;
const PASSED = /^(?:Passed|PassedButRunAborted|Completed|Warning)$/;

type TrxResult = TestResult & { readonly testId?: string };

/** Visual Studio's TRX, which `dotnet test` writes. It names the tests' classes after all the results. */
export class TrxResults extends NestedResults {
  private readonly classes = new Map<string, string>();
  private readonly waiting: Backlog<TrxResult>;
  private characters = 0;
  private summary: TestResult | undefined;

  constructor(private readonly addNamed: AddTest) {
    const elements = [
      'TestRun',
      'ResultSummary',
      'UnitTestResult',
      'TestResultAggregation',
      'UnitTest',
      'TestMethod',
    ];
    const fields = ['Message', 'StackTrace', 'StdOut', 'StdErr', 'Text'];
    super({ elements, fields, resultOf: (found) => this.resultOf(found) }, (test) => this.waiting.hold(test));
    const overflow = resultsOnly((test) => this.release(test));
    this.waiting = new Backlog(overflow, MAX_WAITING);
  }

  private resultOf(found: ResultElement): TrxResult | undefined {
    const { outcome = '', testName = 'unnamed', testId, duration = '', className } = found.attributes;
    const status: TestStatus = FAILED.test(outcome) ? 'failed' : PASSED.test(outcome) ? 'passed' : 'skipped';
    switch (found.element) {
      case 'TestMethod':
        this.noteClass(found.parent?.attributes.id, className);
        return undefined;
      case 'UnitTest':
        return undefined;
      case 'ResultSummary':
        if (status === 'failed') this.summary = unnamedFailure('test run', found.text('Text'));
        return undefined;
      case 'TestRun':
        return this.summary;
    }
    const [hours = 0, minutes = 0, seconds = 0] = duration.split(':').map((part) => milliseconds(part) ?? 0);
    return {
      ...{ suite: '', name: testName, status, testId },
      message: found.text('Message')?.trim(),
      output: joinLines(found.text('StackTrace'), found.text('StdOut'), found.text('StdErr')),
      durationMs: duration ? (hours * 60 + minutes) * 60 + seconds : undefined,
    };
  }

  override async end(): Promise<void> {
    await super.end();
    const slice = new TimeSlice();
    for (const test of this.waiting.takeAll()) {
      if (slice.isOver) await slice.next();
      this.release(test);
    }
  }

  /** MSTest puts the assembly after the class, with a comma. */
  private noteClass(id: string | undefined, className = ''): void {
    const [name] = className.split(',', 1);
    if (!id || !name || this.characters >= MAX_CHARACTERS) return;
    this.characters += id.length + name.length;
    this.classes.set(id, name);
  }

  private release({ testId = '', ...test }: TrxResult): void {
    this.addNamed({ ...test, ...inClass(test.name, this.classes.get(testId)) });
  }
}
