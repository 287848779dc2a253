import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import { toTime } from '../../model/views/fields.ts';
import { presentMute } from '../../problems/present.ts';
import { testHistory } from '../../problems/test-history.ts';
import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { whole } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { named, presentOrPastBuilder, refuseMissing } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
}

const FLAKY_TESTS_LISTED = 20;
const MAX_MUTES = 10_000;

export function flakyRoutes({ store, clock, presenter }: Deps): Endpoint[] {
  const checked = (builder: string): string => named('builder', presenter.definitions.builders, builder).name;

  return [
    endpoint(
      'GET /builders/:name/test-history',
      { role: 'view', summary: "Show a test's runs" },
      ({ params: { name }, query }) =>
        testHistory(store, presentOrPastBuilder(store, presenter.definitions, name), query, clock.now()),
    ),
    endpoint(
      'GET /flaky-tests',
      { role: 'view', summary: `List the ${FLAKY_TESTS_LISTED} flakiest tests of the last 30 days` },
      ({ query: { builder } }) => {
        const builders = builder === undefined ? [...presenter.definitions.builders.keys()] : [builder];
        const tests = store.flakes.lately(builders, clock.now(), FLAKY_TESTS_LISTED).map((test) => {
          const { flipRate, mute } = testHistory(store, test.builder, test, clock.now());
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
      ({ body, caller }) => {
        const now = clock.now();
        const until = Date.parse(body.until.includes('T') ? body.until : `${body.until}T23:59:59.999`);
        if (until <= now) throw new UserError('invalid', `${body.until} has passed. Give a later end date.`);
        if (store.mutes.inForce(now).length >= MAX_MUTES)
          throw new UserError('conflict', `At most ${MAX_MUTES} tests can be muted. Unmute some first.`);
        const builder = body.builder === null ? null : checked(body.builder);
        return presentMute(store.mutes.add({ ...body, builder, until, owner: caller.name }, now));
      },
    ),
    endpoint('DELETE /mutes/:id', { role: 'force', summary: 'Unmute a test' }, ({ params: { id } }) =>
      store.mutes.remove(id) ? {} : refuseMissing(`There is no mute ${id}.`),
    ),
  ];
}
