import { z } from 'zod';
import { command, flag, list, template } from '../model/options.ts';
import { logFormats } from '../parsers/format-names.ts';
import { type Command, defineStep, type StepScope } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';
import { withCoverage } from './testing/coverage.ts';
import { runTests } from './testing/run-tests.ts';

const AUTOMAKE_LOGS = '**/*.log';

const options = shellOptions
  .extend({
    command: command().default(['make', 'test']).describe('The command that runs the tests.'),
    reports: list(template())
      .default([])
      .describe('Globs for the reports that the command writes, such as JUnit XML, TRX or the JSON of Jest.')
      .meta({ title: 'Test reports', common: true }),
    coverage: list(template())
      .default([])
      .describe('Globs for the lcov, Cobertura, JaCoCo or Go coverage files that the command writes.')
      .meta({ title: 'Coverage reports' }),
    acceptOldReports: flag()
      .default(false)
      .describe(
        'Also reads reports that the command did not rewrite. Gradle leaves its reports untouched when its tests are up to date.',
      ),
    format: z
      .enum(logFormats)
      .default('auto')
      .describe('The format of the test results in the command\'s output. "auto" detects it.'),
  })
  .describe('Runs tests, and lists their results.');

type Scope = StepScope<z.infer<typeof options>>;

/**
 * A test step with incomplete results ends with `warnings`, and `warnOnWarnings` makes that show in the build's
 * result.
 */
export const testDefaults = { warnOnFailure: true, warnOnWarnings: true };

export const test = defineStep({
  options,
  defaults: testDefaults,
  plan,
  runAhead: { failsByOutput: true },
  async run(step) {
    const command = plan(step);
    const { files, ...outcome } = await runTests(
      step,
      command,
      step.options.format,
      globsOf(step, 'reports'),
    );
    return withCoverage(step, outcome, { globs: globsOf(step, 'coverage'), files, workdir: command.workdir });
  },
});

function plan(step: Scope): Command {
  return {
    ...planShell(step),
    collect: [
      ...(mayBeAutomake(step) ? [AUTOMAKE_LOGS] : []),
      ...globsOf(step, 'reports'),
      ...globsOf(step, 'coverage'),
    ],
    collectsUntouched: step.options.acceptOldReports || undefined,
  };
}

function globsOf(step: Scope, option: 'reports' | 'coverage'): string[] {
  return step.options[option].map((glob) => step.fill(glob));
}

/**
 * Guesses whether the command runs Automake's tests. The files to collect must be chosen before it runs, and
 * searching every project for logs would be slow.
 */
function mayBeAutomake({ options: { format, command, reports } }: Scope): boolean {
  if (format !== 'auto') return format === 'automake';
  return reports.length === 0 && /\b(?:g?make|check)\b/.test([command].flat().join(' '));
}
