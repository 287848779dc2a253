import { expect, test } from 'vitest';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';

const every = (periodicBuildTimer: string): string =>
  farmOf(
    { x: {} },
    { schedulers: { tick: { type: 'periodic', builders: ['x'], branch: 'dev', periodicBuildTimer } } },
  );
const times = (harness: QueueHarness): string[] => harness.sets().map(({ at }) => at.slice(11, 16));

test('it builds at once and then at its interval, which a restart does not reset', async () => {
  const harness = await QueueHarness.open(every('1h'));
  harness.restart('2027-01-04T12:40Z');
  harness.waitUntil('2027-01-04T14:30Z');
  expect(times(harness)).toEqual(['12:00', '13:00', '14:00']);
  expect(harness.build('x #1').branch).toBe('dev');
});

test('intervals that pass while the master is not running give one build', async () => {
  const harness = await QueueHarness.open(every('1h'));
  harness.restart('2027-01-04T17:20Z');
  harness.waitUntil('2027-01-04T18:30Z');
  expect(times(harness)).toEqual(['12:00', '17:20', '18:20']);
});

test('a new interval counts from the last build, and a removed scheduler builds no more', async () => {
  const harness = await QueueHarness.open(every('1h'));
  harness.wait(600);
  await harness.configure(every('15m'));
  harness.wait(600);
  await harness.configure(farmOf({ x: {} }));
  harness.wait(7200);
  expect(times(harness)).toEqual(['12:00', '12:15']);
});
