import { z } from 'zod';
import { MAX_DISMISSED } from '../../model/problem.ts';
import { diffView, explanationView, problemView } from '../../model/views/results/problem.ts';
import { byBuild, byId, sourceQuery } from '../addressing.ts';
import { pageOf, pageQuery } from '../paging.ts';

const problemQuery = pageQuery.extend({
  state: z.enum(['open', 'resolved']).optional(),
  builder: z.string().optional().describe('A builder or a matrix. It may be given several times.'),
  branch: z.string().optional(),
  ...sourceQuery.shape,
});

const dismissBody = z.strictObject({ problems: z.array(z.int()).min(1).max(MAX_DISMISSED) });
const dismissed = z.object({ dismissed: z.array(z.int()).describe('Those that were still open.') });

export const problemsSchemas = {
  'GET /problems': { query: problemQuery, answer: pageOf(problemView) },
  'POST /problems/dismiss': { body: dismissBody, answer: dismissed },
  'GET /problems/:id': { params: byId, answer: problemView },
  'GET /problems/:id/diff': { params: byId, answer: diffView },
  'POST /problems/:id/bisect': { params: byId, answer: problemView },
  'POST /problems/:id/stop': { params: byId, answer: problemView },
  'POST /problems/:id/dismiss': { params: byId, answer: problemView },
  'GET /builders/:name/builds/:number/explanation': { params: byBuild, answer: explanationView },
};
