import type { LogFormat } from '../../parsers/format-names.ts';
import type { Command, CommandOutcome, Step, StepOutcome } from '../../sdk/step.ts';
import type { Tally } from './tally.ts';

/** Runs a command, and reports the tests in its log, in the `reports` that it collects, and in Automake's files. */
export async function runTests(
  step: Step,
  command: Command,
  format: LogFormat,
  reports: readonly string[] = [],
): Promise<StepOutcome & Pick<CommandOutcome, 'files'>> {
  // The parsers are many, and a master that is starting needs none of them.
  const { LogTests } = await import('./log-tests.ts');
  const tests = new LogTests(step, format, { expectsReports: reports.length > 0 });
  if (format !== 'none') step.observe((line) => tests.read(line));
  const outcome = await step.run(command).catch(async (error: unknown) => {
    await tests.flush();
    throw error;
  });

  async function addReports(tally: Tally): Promise<void> {
    const { readReports } = await import('./reports.ts');
    await readReports(reports, outcome, tally, step.signal);
  }
  return { ...(await tests.conclude(outcome, addReports)), files: outcome.files };
}
