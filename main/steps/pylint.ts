import { pylintMessages } from '../parsers/python-linters.ts';
import { defineStep } from '../sdk/step.ts';
import { lint } from './lint.ts';
import { planShell, shellOptions } from './shell.ts';

/** Pylint exits with 32 for a usage error. The lower bits only say which kinds of message it printed. */
const USAGE_ERROR = 32;

export const pylint = defineStep({
  options: shellOptions.describe('Runs Pylint, and lists its findings.'),
  plan: planShell,
  runAhead: { sets: ['pylint-*'], failsByOutput: true },
  run: (step) =>
    lint(step, { tool: 'pylint', linter: pylintMessages, isComplaining: (status) => status < USAGE_ERROR }),
});
