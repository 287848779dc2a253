import { z } from 'zod';
import { marked, oneOrMore, template } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';
import { fillTransfer, outcomeOfTransfer, transferOptions } from './transfer-options.ts';

export const download = defineStep({
  options: transferOptions
    .extend({
      src: oneOrMore(template())
        .optional()
        .describe(
          'Files, folders and globs on the master, each of which must match something. Or among artifacts, where all is the default.',
        )
        .meta({ common: true }),
      dest: template()
        .optional()
        .describe('A place on the worker. The working folder by default.')
        .meta({ common: true }),
      from: z
        .enum(['needs', 'parent', 'upstream'])
        .optional()
        .describe('Takes the artifacts of those builds.')
        .meta({ common: true }),
      builder: marked({ kind: 'templated reference', to: 'builder' })
        .optional()
        .describe("With `from`, takes only this builder's."),
    })
    .describe('Copies files, or the artifacts of another build, to the worker.'),
  defaults: { haltOnFailure: true },
  readsOutside: ({ from }) => from !== 'needs',

  check({ src, from, builder }) {
    if (from !== undefined) return undefined;
    if (builder !== undefined)
      return { option: 'builder', message: 'this chooses among artifacts. Add "from"' };
    if (src !== undefined) return undefined;
    return { option: 'type', message: 'there is nothing to download. Add "src", or "from" for artifacts' };
  },

  async run(step) {
    const { src = ['.'], from, builder } = step.options;
    const transfer = fillTransfer(step, src);
    return outcomeOfTransfer(
      await (from === undefined
        ? step.worker.download(transfer)
        : step.artifacts.download({ ...transfer, from, builder: builder && step.fill(builder) })),
    );
  },
});
