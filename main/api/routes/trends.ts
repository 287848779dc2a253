import { z } from 'zod';
import type { Clock } from '../../concurrency/clock.ts';
import { slowestTestsView, trendsView } from '../../model/views/trends.ts';
import type { Store } from '../../store/store.ts';
import { readTrends } from '../../trends/read-trends.ts';
import { readSlowestTests, TESTS_COMPARED } from '../../trends/slowest-tests.ts';
import { inSlices } from '../../upkeep/slices.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { MAX_LIMIT, positiveInteger } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { byName, presentOrPastBuilder } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
}

const DAY_MS = 24 * 60 * 60 * 1000;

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

export function trendRoutes({ store, clock, presenter }: Deps): Endpoint[] {
  const known = (name: string): string => presentOrPastBuilder(store, presenter.definitions, name);

  return [
    endpoint(
      'GET /builders/:name/trends',
      {
        role: 'view',
        summary: "Give the figures of a builder's latest builds",
        params: byName,
        query: trendQuery,
        answer: trendsView,
      },
      ({ params, query: { branch, limit, days = Infinity } }) => {
        const range = { limit: Math.min(limit, MAX_LIMIT), since: clock.now() - days * DAY_MS };
        return inSlices(readTrends(store, { builder: known(params.name), branch, ...range }));
      },
    ),
    endpoint(
      'GET /builders/:name/slowest-tests',
      {
        role: 'view',
        summary: "List a builder's slowest tests, with what they took before",
        params: byName,
        query: slowestQuery,
        answer: slowestTestsView,
      },
      ({ params, query: { branch, limit } }) =>
        inSlices(readSlowestTests(store, { builder: known(params.name), branch }, limit)),
    ),
  ];
}
