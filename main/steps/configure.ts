import { command } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';

export const configure = defineStep({
  options: shellOptions
    .extend({
      command: command().default(['./configure']).describe('The command that configures the source tree.'),
    })
    .describe('Runs a command, and halts the build if it fails.'),
  defaults: { haltOnFailure: true },
  plan: planShell,
});
