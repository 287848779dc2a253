import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { ProgramLogs } from '../../parsers/automake/program-logs.ts';
import { type LogFormat, TestLogParser } from '../../parsers/log-formats.ts';
import type { Command, CommandOutcome, Step, StepOutcome } from '../../sdk/step.ts';
import { FallbackParser } from './fallback-parser.ts';
import { readReports } from './reports.ts';
import { Tally } from './tally.ts';

/** Runs a command, and reports the tests in its log, in the `reports` that it collects, and in Automake's files. */
export async function runTests(
  step: Step,
  command: Command,
  format: LogFormat,
  reports: readonly string[] = [],
): Promise<StepOutcome & Pick<CommandOutcome, 'files'>> {
  const tally = new Tally(step);
  const fallback = format === 'auto' && reports.length > 0 ? new FallbackParser(tally) : undefined;
  const sink = fallback ?? tally;
  const parser = new TestLogParser(sink, format);
  if (format !== 'none') {
    step.observe((line) => {
      parser.read(line);
      tally.passOnBatch();
    });
  }

  const outcome = await step.run(command).catch(async (error: unknown) => {
    // A stopped step keeps the results that it had.
    parser.end();
    parser.automake.programs.release();
    fallback?.standIn();
    await tally.passOnAll();
    throw error;
  });
  parser.end();
  await tally.passOnAll();

  const slice = new TimeSlice();
  const logs = new ProgramLogs(outcome.files.filter(({ state }) => state === 'fresh'));
  for (const program of parser.automake.programs.takeAll()) {
    for (const test of await logs.testsOf(program)) {
      sink.add(test);
      tally.passOnBatch();
      if (slice.isOver) await slice.next(step.signal);
    }
  }
  await readReports(reports, outcome.files, tally, step.signal);
  fallback?.standIn();
  await tally.passOnAll();

  const isEmpty = tally.added === 0 && (reports.length > 0 || !['auto', 'none'].includes(format));
  const concluded = tally.conclude({ ...outcome, text: outcome.text || (isEmpty ? 'no tests' : '') });
  return { ...concluded, files: outcome.files };
}
