import { z } from 'zod';
import { positiveInteger } from './paging.ts';

export const byName = z.object({ name: z.string() });
export const byId = z.object({ id: positiveInteger });
export const byBuild = byName.extend({ number: positiveInteger });

export const submitted = z.object({ buildset: z.int() }).meta({ id: 'Submitted' });

export const sourceQuery = z.object({
  repository: z.string().optional().describe('Only those of this repository.'),
  revision: z.string().optional().describe('Only those of this commit. Seven digits of a hash are enough.'),
});

export const branchQuery = z.object({
  branch: z
    .string()
    .optional()
    .describe(
      'Only builds of this branch, or with `trunk` of the default one. It may be given several times.',
    ),
});
