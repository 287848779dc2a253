import { expect, onTestFinished, test, vi } from 'vitest';
import { sleep, systemClock } from './clock.ts';

const DAY_MS = 86_400_000;

test('a timer longer than setTimeout takes fires on time, and can be cancelled on the way', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const fired: string[] = [];
  systemClock.after(60 * DAY_MS, () => fired.push('kept'));
  const cancel = systemClock.after(60 * DAY_MS, () => fired.push('cancelled'));
  vi.advanceTimersByTime(60 * DAY_MS - 1);
  cancel();
  expect(fired).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(fired).toEqual(['kept']);
});

test('a long sleep ends when its signal aborts', async () => {
  const stop = new AbortController();
  const sleeping = sleep(60 * DAY_MS, stop.signal);
  await sleep(5, stop.signal);
  stop.abort(new Error('stopped'));
  await expect(sleeping).rejects.toThrow('stopped');
});
