import { afterEach, expect, test, vi } from 'vitest';
import { systemClock } from '../concurrency/clock.ts';
import { Absences } from './absences.ts';
import { watchForWaking } from './wake-watch.ts';

const HOUR = 3_600_000;

afterEach(() => void vi.useRealTimers());

function sleepFor(ms) {
  vi.setSystemTime(Date.now() + ms);
}

test('a jump of the clock is taken for waking, and an hour of running is not', () => {
  vi.useFakeTimers();
  const onWake = vi.fn();
  const stop = watchForWaking(systemClock, onWake);

  vi.advanceTimersByTime(HOUR);
  expect(onWake).not.toHaveBeenCalled();
  sleepFor(HOUR);
  vi.advanceTimersByTime(10_000);
  expect(onWake).toHaveBeenCalledOnce();

  stop();
  expect(vi.getTimerCount()).toBe(0);
});

test("an hour of sleep is no part of a worker's absence", () => {
  vi.useFakeTimers();
  const onLost = vi.fn();
  const settings = { of: () => ({ get: () => undefined }) };
  const absences = new Absences({ store: { settings }, clock: systemClock, announce: vi.fn(), onLost });
  absences.begin('far', { lostTimeout: 600, missingTimeout: 3600 });

  sleepFor(HOUR);
  vi.advanceTimersByTime(599_000);
  expect(onLost).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1000);
  expect(onLost).toHaveBeenCalledExactlyOnceWith('far', 'worker far was out of reach for 10m');

  absences.close();
  expect(vi.getTimerCount()).toBe(0);
});
