import type { Clock } from '../../../concurrency/clock.ts';
import { MAX_LIMIT } from '../../../contract/paging.ts';
import type { Store } from '../../../store/store.ts';
import { readTrends } from '../../../trends/read-trends.ts';
import { readSlowestTests } from '../../../trends/slowest-tests.ts';
import { inSlices } from '../../../upkeep/slices.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { Presenter } from '../../views/presenter.ts';
import { presentOrPastBuilder } from '../addressing.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'commits' | 'names' | 'trends'>;
  readonly clock: Clock;
  readonly presenter: Presenter;
}

const DAY_MS = 24 * 60 * 60 * 1000;

export function trendRoutes({ store, clock, presenter }: Deps): Endpoint[] {
  const known = (name: string): string => presentOrPastBuilder(store, presenter.definitions, name);

  return [
    endpoint(
      'GET /builders/:name/trends',
      { role: 'view', summary: "Give the figures of a builder's latest builds" },
      ({ params, query: { branch, limit, days = Infinity } }) => {
        const range = { limit: Math.min(limit, MAX_LIMIT), since: clock.now() - days * DAY_MS };
        return inSlices(readTrends(store, { builder: known(params.name), branch, ...range }));
      },
    ),
    endpoint(
      'GET /builders/:name/slowest-tests',
      { role: 'view', summary: "List a builder's slowest tests, with what they took before" },
      ({ params, query: { branch, limit } }) =>
        inSlices(readSlowestTests(store, { builder: known(params.name), branch }, limit)),
    ),
  ];
}
