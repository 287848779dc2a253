import { template } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';

export const masterShell = defineStep({
  options: shellOptions
    .extend({ workdir: template().default('.').describe("Relative to the farm's home.") })
    .describe("Runs a command on the master's machine."),
  defaults: { haltOnFailure: true },
  actsOutside: () => true,
  plan: (step) => ({ ...planShell(step), onMaster: true }),
});
