import { z } from 'zod';
import { coverageView } from '../../model/views/results/coverage.ts';
import { byBuild } from '../addressing.ts';

const coverageQuery = z.object({
  files: z.coerce.number().int().min(0).optional().describe('At most so many in `files`. All by default.'),
  diff: z.enum(['true', 'false']).optional().describe('Gives the hunks of the changed files too.'),
});

export const coverageSchemas = {
  'GET /builders/:name/builds/:number/coverage': {
    params: byBuild,
    query: coverageQuery,
    answer: coverageView,
  },
};
