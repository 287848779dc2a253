import { command } from '../model/options.ts';
import { pyflakesMessages } from '../parsers/python-linters.ts';
import { defineStep } from '../sdk/step.ts';
import { lint } from './lint.ts';
import { planShell, shellOptions } from './shell.ts';

/** pyflakes exits with 1 for any message, and make turns that into 2. */
const WITH_MESSAGES = [1, 2];

export const pyflakes = defineStep({
  options: shellOptions
    .extend({ command: command().default(['make', 'pyflakes']).describe('The command that runs Pyflakes.') })
    .describe('Runs Pyflakes, and lists its findings.'),
  plan: planShell,
  runAhead: { sets: ['pyflakes-*'], failsByOutput: true },
  run: (step) =>
    lint(step, {
      tool: 'pyflakes',
      linter: pyflakesMessages,
      isComplaining: (status) => WITH_MESSAGES.includes(status),
    }),
});
