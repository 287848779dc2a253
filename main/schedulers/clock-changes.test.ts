import { describe, expect, test } from 'vitest';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';

const NOW = '2027-01-04T12:00Z';
const YEAR_AHEAD = '2028-01-04T12:00Z';
const DAY_BACK = '2027-01-03T12:00Z';

const open = (scheduler: object): Promise<QueueHarness> =>
  QueueHarness.open(farmOf({ x: {} }, { schedulers: { s: { builders: ['x'], ...scheduler } } }), {
    now: NOW,
  });

describe.each([
  ['under a running master', (harness: QueueHarness, time: string) => harness.clock.sleepUntil(time)],
  ['between two masters', (harness: QueueHarness, time: string) => harness.restart(time)],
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
    const harness = await open(scheduler);
    setClock(harness, first);
    harness.wait(60);
    harness.commit('r1');
    const before = harness.sets().length;
    setClock(harness, then);
    harness.wait(3660);
    expect(harness.sets()).toHaveLength(before + 1);
  });
});

test('a clock that is corrected by a few seconds does not repeat a nightly build', async () => {
  const harness = await open({ type: 'nightly', hour: 13, timeZone: 'UTC' });
  harness.waitUntil('2027-01-04T13:00:01Z');
  harness.restart('2027-01-04T12:59:50Z');
  harness.wait(3600);
  expect(harness.sets()).toHaveLength(1);
});
