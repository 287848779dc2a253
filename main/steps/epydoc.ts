import { command } from '../model/options.ts';
import { epydocMessages } from '../parsers/python-linters.ts';
import { defineStep } from '../sdk/step.ts';
import { lint } from './lint.ts';
import { planShell, shellOptions } from './shell.ts';

export const epydoc = defineStep({
  options: shellOptions
    .extend({ command: command().default(['make', 'epydocs']).describe('The command that runs Epydoc.') })
    .describe('Builds API documentation with Epydoc, and counts its warnings and errors.'),
  plan: planShell,
  runAhead: { sets: ['epydoc-*'], failsByOutput: true },
  run: (step) => lint(step, { tool: 'epydoc', linter: epydocMessages, isComplaining: () => false }),
});
