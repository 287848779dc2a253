import { z } from 'zod';
import { integer, list, oneOrMore, template } from '../../model/options.ts';

const MAX_WORKERS = 64;

export const split = z
  .object({
    files: oneOrMore(template()).describe(
      'Globs of the files to divide, relative to the working folder. A glob that begins with "!" excludes files.',
    ),
    workers: integer(1, MAX_WORKERS)
      .default(MAX_WORKERS)
      .meta({ common: true, description: 'The most machines to divide the files among.' }),
    by: z
      .enum(['file', 'folder'])
      .default('file')
      .describe(
        '"file" gives the command files. "folder" gives it the folders that hold them, as Go needs for packages.',
      ),
    gather: list(template())
      .default([])
      .describe(
        'Globs of the files to copy back from the other workers for later steps. Files that later steps upload are copied back without being listed.',
      ),
  })
  .optional()
  .describe(
    'Divides files, such as tests, among several workers. The command runs once for each batch of files, which it gets as %(files)s.',
  );
