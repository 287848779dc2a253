import { describe, expect, test } from 'vitest';
import { Desk, farmOf } from '../queue/desk.fixture.ts';

const NOW = '2027-01-04T12:00Z';
const YEAR_AHEAD = '2028-01-04T12:00Z';
const DAY_BACK = '2027-01-03T12:00Z';

const open = (scheduler: object): Promise<Desk> =>
  Desk.open(farmOf({ x: {} }, { schedulers: { s: { builders: ['x'], ...scheduler } } }), { now: NOW });

describe.each([
  ['under a running master', (desk: Desk, time: string) => desk.clock.sleepUntil(time)],
  ['between two masters', (desk: Desk, time: string) => desk.restart(time)],
])('a clock that is set %s', (_when, setClock) => {
  test.each(
    [
      { type: 'periodic', periodicBuildTimer: '1h' },
      { type: 'nightly', minute: 30, timeZone: 'UTC' },
      { type: 'change', treeStableTimer: '1h' },
    ].flatMap((scheduler) => [
      { scheduler, first: YEAR_AHEAD, then: NOW },
      { scheduler, first: NOW, then: DAY_BACK },
    ]),
  )('from $first to $then does not stop a $scheduler.type scheduler', async ({ scheduler, first, then }) => {
    const desk = await open(scheduler);
    setClock(desk, first);
    desk.wait(60);
    desk.commit('r1');
    const before = desk.sets().length;
    setClock(desk, then);
    desk.wait(3660);
    expect(desk.sets()).toHaveLength(before + 1);
  });
});

test('a clock that is corrected by a few seconds does not repeat a nightly build', async () => {
  const desk = await open({ type: 'nightly', hour: 13, timeZone: 'UTC' });
  desk.waitUntil('2027-01-04T13:00:01Z');
  desk.restart('2027-01-04T12:59:50Z');
  desk.wait(3600);
  expect(desk.sets()).toHaveLength(1);
});
