import { z } from 'zod';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import { toTime } from '../../model/views/fields.ts';
import { flakyTestView, muteView, testHistoryView } from '../../model/views/problem.ts';
import { presentMute } from '../../problems/present.ts';
import { testHistory } from '../../problems/test-history.ts';
import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { pageOf, whole } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { byId, byName, named, presentOrPastBuilder, refuseMissing } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
}

const FLAKY_TESTS_LISTED = 20;
const MAX_MUTES = 10_000;

const testName = z.object({ suite: z.string().max(1000).default(''), name: z.string().min(1).max(1000) });

const muteBody = z.strictObject({
  ...testName.shape,
  builder: z.string().nullable().default(null).describe('Every builder by default.'),
  reason: z.string().trim().min(1, 'say why it is muted').max(1000),
  until: z
    .union(
      [z.iso.datetime({ offset: true }), z.iso.date()],
      'expected a date such as 2030-01-31, or an ISO time',
    )
    .describe('A date alone means the end of that day, on the master.'),
});

export function flakyRoutes({ store, clock, presenter }: Deps): Endpoint[] {
  const checked = (builder: string): string => named('builder', presenter.definitions.builders, builder).name;

  return [
    endpoint(
      'GET /builders/:name/test-history',
      {
        role: 'view',
        summary: "Show a test's runs",
        params: byName,
        query: testName,
        answer: testHistoryView,
      },
      ({ params: { name }, query }) =>
        testHistory(store, presentOrPastBuilder(store, presenter.definitions, name), query, clock.now()),
    ),
    endpoint(
      'GET /flaky-tests',
      {
        role: 'view',
        summary: `List the ${FLAKY_TESTS_LISTED} flakiest tests of the last 30 days`,
        query: z.object({ builder: z.string().optional() }),
        answer: pageOf(flakyTestView),
      },
      ({ query: { builder } }) => {
        const builders = builder === undefined ? [...presenter.definitions.builders.keys()] : [builder];
        const tests = store.flakes.lately(builders, clock.now(), FLAKY_TESTS_LISTED).map((test) => {
          const { flipRate, mute } = testHistory(store, test.builder, test, clock.now());
          return { ...test, flaky: true, flipRate, mute, lastFlakeAt: toTime(test.lastFlakeAt) };
        });
        return whole(tests);
      },
    ),
    endpoint('GET /mutes', { role: 'view', summary: 'List the muted tests', answer: pageOf(muteView) }, () =>
      whole(store.mutes.inForce(clock.now()).map(presentMute)),
    ),
    endpoint(
      'POST /mutes',
      {
        role: 'force',
        summary: 'Mute a test',
        body: muteBody,
        answer: muteView,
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
    endpoint(
      'DELETE /mutes/:id',
      { role: 'force', summary: 'Unmute a test', params: byId, answer: z.object({}) },
      ({ params: { id } }) => (store.mutes.remove(id) ? {} : refuseMissing(`There is no mute ${id}.`)),
    ),
  ];
}
