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
          'Files, folders and globs on the master, each of which must match something. With "from", they select artifacts, and the default is every artifact.',
        )
        .meta({ common: true }),
      dest: template()
        .optional()
        .describe('The path on the worker to copy to. The default is the working folder.')
        .meta({ common: true }),
      from: z
        .enum(['needs', 'parent', 'upstream'])
        .optional()
        .describe(
          'Downloads the artifacts of related builds: the builds that this builder needs, the parent build that triggered it, or the upstream builds of its dependent scheduler.',
        )
        .meta({ common: true }),
      builder: marked({ kind: 'templated reference', to: 'builder' })
        .optional()
        .describe('With "from", downloads only the artifacts of this builder.'),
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
