import { oneOrMore, template } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { fillTransfer, outcomeOfTransfer, transferOptions } from './transfer-options.ts';

export const upload = defineStep({
  options: transferOptions
    .extend({
      src: oneOrMore(template()).describe(
        'Files, folders and globs on the worker. Each must match something. One that begins with `!` leaves files out.',
      ),
      dest: template()
        .optional()
        .describe('A place on the master. Without it, the files become artifacts.')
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
