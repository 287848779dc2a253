import { z } from 'zod';
import { slowestTestsView, TESTS_COMPARED, trendsView } from '../../model/views/builds/trends.ts';
import { byName } from '../addressing.ts';
import { MAX_LIMIT, positiveInteger } from '../paging.ts';

const ofBranch = z.object({ branch: z.string().max(1000).optional().describe('By default, every branch.') });
const trendQuery = ofBranch.extend({
  limit: positiveInteger
    .default(100)
    .describe(`How many of the latest builds. At most ${MAX_LIMIT} are given.`),
  days: positiveInteger.optional().describe('Only the builds that started within so many days.'),
});
const slowestQuery = ofBranch.extend({
  limit: positiveInteger.default(10).describe(`How many tests. At most ${TESTS_COMPARED} are given.`),
});

export const trendsSchemas = {
  'GET /builders/:name/trends': { params: byName, query: trendQuery, answer: trendsView },
  'GET /builders/:name/slowest-tests': { params: byName, query: slowestQuery, answer: slowestTestsView },
};
