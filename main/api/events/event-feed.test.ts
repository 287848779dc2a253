import { setImmediate as nextTurn } from 'node:timers/promises';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import type { Clock } from '../../concurrency/clock.ts';
import { EventFeed } from './event-feed.ts';

function feedOf(length: number) {
  const timers = new Set<() => void>();
  const clock = {
    now: () => 0,
    after: (_ms: number, callback: () => void) => (timers.add(callback), () => timers.delete(callback)),
  } as Clock;
  const state = { version: 0 };
  const feed = new EventFeed(clock, pino({ enabled: false }), ({ type }) => ({
    type,
    ...state,
    text: 'x'.repeat(length),
  }));
  onTestFinished(() => feed.close());
  const change = async (type: 'buildset' | 'build' | 'builder') => {
    state.version += 1;
    feed.announce(type === 'builder' ? { type, name: 'a' } : { type, id: 1 });
    await nextTurn();
  };
  const versions = () =>
    Array.from(
      { length: feed.backlog.lastId },
      (_, at) => JSON.parse(feed.backlog.get(at + 1)?.json ?? '').version,
    );
  return { change, versions, timers };
}

test('after a large event of a build set, its further changes give one event, with the latest state', async () => {
  const { change, versions, timers } = feedOf(10_000);
  for (let count = 0; count < 4; count += 1) await change('buildset');
  expect(versions()).toEqual([1]);
  for (const fire of [...timers]) fire();
  await nextTurn();
  expect(versions()).toEqual([1, 4]);
});

test('after eight events of a builder in a second, its further changes give one event, with the latest state', async () => {
  const { change, versions, timers } = feedOf(100);
  for (let count = 0; count < 20; count += 1) await change('builder');
  for (const fire of [...timers]) fire();
  await nextTurn();
  expect(versions()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 20]);
});

test.each([
  ['buildset', 100],
  ['build', 10_000],
] as const)('no event of a %s of %i characters waits', async (type, length) => {
  const { change, versions } = feedOf(length);
  await change(type);
  await change(type);
  expect(versions()).toEqual([1, 2]);
});
