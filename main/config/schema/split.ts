import { z } from 'zod';
import { integer, list, oneOrMore, template } from '../../model/options.ts';

const MAX_WORKERS = 64;

export const split = z
  .object({
    files: oneOrMore(template()).describe(
      'Globs in the step\'s working folder. One that begins with "!" leaves files out.',
    ),
    workers: integer(1, MAX_WORKERS)
      .default(MAX_WORKERS)
      .meta({ common: true, description: 'The most machines that share the files.' }),
    by: z
      .enum(['file', 'folder'])
      .default('file')
      .describe('"folder" hands out the folders that hold the files, as Go wants its packages.'),
    gather: list(template())
      .default([])
      .describe(
        'Globs for what the command writes and later steps need. What they upload is gathered anyway.',
      ),
  })
  .optional()
  .describe(
    'Shares files among several workers. The command runs for each batch, which it gets as %(files)s.',
  );
