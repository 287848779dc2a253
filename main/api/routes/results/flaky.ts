import { toTime } from '../../../model/views/fields.ts';
import { muteTest, type MutingDeps, unmuteTest } from '../../../problems/muting.ts';
import { presentMute } from '../../../problems/present.ts';
import { testHistory, testRecord } from '../../../problems/test-history.ts';
import type { Store } from '../../../store/store.ts';
import { storedNamesOf } from '../../build-choice.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';
import { presentOrPastBuilder } from '../addressing.ts';

interface Deps extends MutingDeps {
  readonly store: Pick<Store, 'builds' | 'commits' | 'findings' | 'flakes' | 'mutes' | 'names'>;
}

const FLAKY_TESTS_LISTED = 20;

export function flakyRoutes(deps: Deps): Endpoint[] {
  const { store, clock, farm } = deps;

  return [
    endpoint(
      'GET /builders/:name/test-history',
      { role: 'view', summary: "Show a test's runs" },
      ({ params: { name }, query }) =>
        testHistory(store, presentOrPastBuilder(store, farm(), name), query, clock.now()),
    ),
    endpoint(
      'GET /flaky-tests',
      { role: 'view', summary: `List the ${FLAKY_TESTS_LISTED} flakiest tests of the last 30 days` },
      ({ query: { builder } }) => {
        const builders = builder === undefined ? [...farm().builders.keys()] : storedNamesOf(farm(), builder);
        const tests = store.flakes.lately(builders, clock.now(), FLAKY_TESTS_LISTED).map((test) => {
          const { flipRate, mute } = testRecord(store, test.builder, test, clock.now());
          return { ...test, flaky: true, flipRate, mute, lastFlakeAt: toTime(test.lastFlakeAt) };
        });
        return whole(tests);
      },
    ),
    endpoint('GET /mutes', { role: 'view', summary: 'List the muted tests' }, () =>
      whole(store.mutes.inForce(clock.now()).map(presentMute)),
    ),
    endpoint(
      'POST /mutes',
      {
        role: 'force',
        summary: 'Mute a test',
        status: 201,
        audit: ({ name }) => name,
      },
      ({ body, caller }) => presentMute(muteTest(deps, { ...body, owner: caller.name })),
    ),
    endpoint('DELETE /mutes/:id', { role: 'force', summary: 'Unmute a test' }, ({ params }) => {
      unmuteTest(deps, params.id);
      return {};
    }),
  ];
}
