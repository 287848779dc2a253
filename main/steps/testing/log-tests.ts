import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { isPass, worst } from '../../model/result.ts';
import { ProgramLogs } from '../../parsers/automake/program-logs.ts';
import type { LogFormat } from '../../parsers/format-names.ts';
import { TestLogParser } from '../../parsers/log-formats.ts';
import type { RunSink } from '../../parsers/runners/run.ts';
import type { CollectedFile, Line, StepOutcome } from '../../sdk/step.ts';
import { FallbackParser } from './fallback-parser.ts';
import { Tally, type TestStep } from './tally.ts';
import { UnprovenFailures } from './unproven-failures.ts';

interface Options {
  /**
   * If true, failed tests are listed only if the command failed. It is for a step whose exit status alone decides
   * its result.
   */
  readonly onlyIfCommandFails?: boolean;
  /**
   * True if the step has report files. With the format `auto`, the log's tests then count only if the reports give
   * none.
   */
  readonly expectsReports?: boolean;
}

/** Lists the tests that a command prints, as tests of its step. */
export class LogTests {
  private readonly tally: Tally;
  private readonly fallback: FallbackParser | undefined;
  private readonly unproven: UnprovenFailures;
  /** Receives the tests of machine-readable formats, whose failures are believed even if the command passes. */
  private readonly sink: RunSink;
  private readonly parser: TestLogParser;

  constructor(
    private readonly step: TestStep,
    private readonly format: LogFormat,
    private readonly options: Options = {},
  ) {
    this.tally = new Tally(step);
    this.fallback = format === 'auto' && options.expectsReports ? new FallbackParser(this.tally) : undefined;
    const direct = this.fallback ?? this.tally;
    this.unproven = new UnprovenFailures(direct);
    this.sink = options.onlyIfCommandFails ? this.unproven : direct;
    this.parser = new TestLogParser(this.sink, format, format === 'auto' ? this.unproven : this.sink);
  }

  read(line: Line): void {
    this.parser.read(line);
    this.tally.passOnBatch();
  }

  /** Lists the tests that have been read so far. Call it instead of `conclude` if the step is stopped. */
  async flush(): Promise<void> {
    this.parser.end();
    this.parser.automake.programs.release();
    this.unproven.accept();
    this.fallback?.addUnlessReported();
    await this.tally.finish();
  }

  async conclude(
    outcome: StepOutcome & { readonly files?: readonly CollectedFile[] },
    addReports?: (tally: Tally) => Promise<void>,
  ): Promise<StepOutcome> {
    const { tally, options, format } = this;
    this.parser.end();
    await tally.passOnAll();
    await this.readProgramLogs(outcome.files ?? []);
    const hasPassed = isPass(outcome.result);
    if (!hasPassed) this.unproven.accept();
    const ignored = this.unproven.discard();
    if (options.expectsReports) await addReports?.(tally);
    const isFromLog = this.fallback?.addUnlessReported() ?? true;
    await tally.finish();

    // A failed summary counts only if no test follows it. Otherwise a test printed it, or the tests were run again.
    const hasFailedLast = (this.unproven.failedAt ?? -1) >= tally.lastRow;
    if (hasPassed && hasFailedLast && isFromLog && !options.onlyIfCommandFails) {
      this.step.note(
        'The log tells of failed tests, but the command passed. Set "format" to fail the step for them.',
      );
      const text = [outcome.text, 'the log tells of failed tests, but the command passed']
        .filter(Boolean)
        .join('; ');
      return { ...tally.conclude({ result: worst(outcome.result, 'warnings'), text }), incomplete: true };
    }
    if (ignored > 0 && isFromLog)
      this.step.note('The failed tests above are not listed, since the command passed.');
    const isEmpty = tally.isEmpty && (options.expectsReports === true || !['auto', 'none'].includes(format));
    return tally.conclude({ result: outcome.result, text: outcome.text || (isEmpty ? 'no tests' : '') });
  }

  private async readProgramLogs(files: readonly CollectedFile[]): Promise<void> {
    const slice = new TimeSlice();
    const logs = new ProgramLogs(files.filter(({ state }) => state === 'fresh'));
    for (const program of this.parser.automake.programs.takeAll()) {
      for (const test of await logs.testsOf(program)) {
        this.sink.add(test);
        this.tally.passOnBatch();
        if (slice.isOver) await slice.next(this.step.signal);
      }
    }
  }
}
