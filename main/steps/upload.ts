import { oneOrMore, template } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { fillTransfer, outcomeOfTransfer, transferOptions } from './transfer-options.ts';

export const upload = defineStep({
  options: transferOptions
    .extend({
      src: oneOrMore(template()).describe(
        'Files, folders and globs on the worker. Each must match something. A glob that begins with "!" excludes files.',
      ),
      dest: template()
        .optional()
        .describe('The path on the master to copy to. Without it, the files become artifacts of the build.')
        .meta({ common: true }),
    })
    .describe('Keeps files from the worker as artifacts of the build.'),
  defaults: { haltOnFailure: true },
  actsOutside: ({ dest }) => dest !== undefined,

  async run(step) {
    const { dest, ...transfer } = fillTransfer(step, step.options.src);
    return outcomeOfTransfer(
      await (dest === undefined
        ? step.artifacts.upload(transfer)
        : step.worker.upload({ ...transfer, dest })),
    );
  },
});
