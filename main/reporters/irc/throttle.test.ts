import { expect, onTestFinished, test, vi } from 'vitest';
import { systemClock } from '../../concurrency/clock.ts';
import { Throttle } from './throttle.ts';

test('five lines go at once and then one in each interval, and a rest earns no more than five', () => {
  vi.useFakeTimers({ now: 1_000_000 });
  onTestFinished(() => void vi.useRealTimers());
  const seconds: number[] = [];
  const throttle = new Throttle(systemClock, 2000, () => seconds.push(Date.now() / 1000 - 1000));
  for (const lines of [7, 6]) {
    for (let line = 0; line < lines; line++) throttle.add('line');
    vi.advanceTimersByTime(100_000);
  }
  expect(seconds).toEqual([0, 0, 0, 0, 0, 2, 4, 100, 100, 100, 100, 100, 102]);
});
