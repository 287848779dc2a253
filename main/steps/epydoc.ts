import { command } from '../model/options.ts';
import { epydocMessages } from '../parsers/python-linters.ts';
import { defineStep } from '../sdk/step.ts';
import { lint } from './lint.ts';
import { planShell, shellOptions } from './shell.ts';

export const epydoc = defineStep({
  options: shellOptions
    .extend({ command: command().default(['make', 'epydocs']).describe('Runs epydoc.') })
    .describe('Builds API documentation, and counts its complaints.'),
  plan: planShell,
  runAhead: { sets: ['epydoc-*'], failsByOutput: true },
  run: (step) => lint(step, { tool: 'epydoc', linter: epydocMessages, isComplaining: () => false }),
});
