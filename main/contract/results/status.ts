import { z } from 'zod';
import { datedStatusView } from '../../model/views/results/status.ts';
import { byName } from '../addressing.ts';

const statusQuery = z
  .object({
    branch: z
      .string()
      .max(1000)
      .optional()
      .describe('A branch, or the whole ref of a tag or a pull request. The default branch by default.'),
    revision: z.string().max(1000).optional().describe('Or else a commit. A hash may be abbreviated.'),
  })
  .refine(({ branch, revision }) => !branch || !revision, 'give either a branch or a revision');

export const statusSchemas = {
  'GET /repositories/:name/status': { params: byName, query: statusQuery, answer: datedStatusView },
};
