import { z } from 'zod';
import { list, oneOrMore, reference, text } from '../../model/options.ts';

const combination = z
  .object({ worker: reference('worker').optional().describe('The worker of this combination.') })
  .catchall(text());

// A file from before these options may have an axis of either name.
const combinationsOrAxis = z.union(
  [
    list(combination).meta({ title: 'Combinations' }),
    oneOrMore(text()).meta({ title: 'Values of an axis with this name' }),
  ],
  'expected a list of combinations, such as [{ node: 22, worker: fast }]',
);

export const matrix = z
  .object({
    worker: oneOrMore(reference('worker'))
      .optional()
      .describe('Makes one builder for each of these workers. Use it instead of "workers".'),
    exclude: combinationsOrAxis.optional().describe('Leaves out the combinations that have these values.'),
    include: combinationsOrAxis
      .optional()
      .describe(
        'Each entry adds properties to the combinations that it matches. An entry that matches none becomes a new combination.',
      ),
  })
  .catchall(oneOrMore(text()));
