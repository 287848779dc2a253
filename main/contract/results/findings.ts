import { z } from 'zod';
import { testStatuses } from '../../model/findings.ts';
import { diagnosticView, testDetail, testPage } from '../../model/views/results/findings.ts';
import { byBuild } from '../addressing.ts';
import { pageOf, pageQuery, positiveInteger } from '../paging.ts';

const testQuery = pageQuery.extend({
  status: z.enum(testStatuses).optional(),
  search: z.string().max(1000).optional().describe('Part of the suite or the name.'),
  order: z.enum(['status', 'slowest']).default('status'),
});

export const findingsSchemas = {
  'GET /builders/:name/builds/:number/tests': { params: byBuild, query: testQuery, answer: testPage },
  'GET /builders/:name/builds/:number/tests/:id': {
    params: byBuild.extend({ id: positiveInteger }),
    answer: testDetail,
  },
  'GET /builders/:name/builds/:number/diagnostics': {
    params: byBuild,
    query: pageQuery.extend({ step: z.string().optional() }),
    answer: pageOf(diagnosticView),
  },
};
