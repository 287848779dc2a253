import { command } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';
import { testDefaults } from './test.ts';
import { runTests } from './testing/run-tests.ts';

const TOTAL = /^Files=\d+, Tests=(\d+),/;
const FAILED_IN_SCRIPT = / Tests: \d+ Failed: (\d+)\)$/;

export const perlModuleTest = defineStep({
  options: shellOptions
    .extend({
      command: command()
        .default(['make', 'test', 'TEST_VERBOSE=1'])
        .describe('The command that runs the tests. Single tests are listed only if the harness is verbose.'),
    })
    .describe("Runs a Perl module's tests, and lists their results."),
  defaults: testDefaults,
  plan: planShell,
  runAhead: { sets: ['tests-*'], failsByOutput: true },

  async run(step) {
    let total: number | undefined;
    let failed = 0;
    step.observe(({ text }) => {
      const count = TOTAL.exec(text)?.[1];
      if (count) total = (total ?? 0) + Number(count);
      failed += Number(FAILED_IN_SCRIPT.exec(text)?.[1] ?? 0);
    });
    const outcome = await runTests(step, planShell(step), 'tap');
    if (total !== undefined) {
      step.setProperty('tests-total', total);
      step.setProperty('tests-passed', total - failed);
      step.setProperty('tests-failed', failed);
    }
    return outcome;
  },
});
