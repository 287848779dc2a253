import { expect, onTestFinished, test, vi } from 'vitest';
import { DiskWatch } from './disk-watch.ts';

test('a disk that fills and empties is reported each time, and one that cannot be measured has room', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const readings = [5000, 4000, 1024, 1024, 2048, 0];
  const reports: unknown[] = [];
  const watch: DiskWatch = new DiskWatch({
    everyMs: 1000,
    minFreeDisk: () => 2048,
    onChange: () => reports.push(watch.shortage),
  });
  const request = () =>
    readings.length > 0
      ? Promise.resolve({ result: { disk: { free: readings.shift() } } })
      : Promise.reject(new Error('too old'));

  await watch.follow({ alive: true, request });
  await vi.advanceTimersByTimeAsync(10_000);
  expect(reports).toEqual([
    '1 KiB free, and minFreeDisk is 2 KiB',
    undefined,
    '0 B free, and minFreeDisk is 2 KiB',
    undefined,
  ]);
});

test('a disk that filled during a build takes none until two readings show room, even with no minFreeDisk', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let free = 0;
  const watch = new DiskWatch({ everyMs: 1000, minFreeDisk: () => 0, onChange: () => undefined });
  await watch.follow({ alive: true, request: () => Promise.resolve({ result: { disk: { free } } }) });
  watch.markFull();
  await vi.advanceTimersByTimeAsync(10_000);
  free = 2 ** 30;
  await vi.advanceTimersByTimeAsync(1000);
  expect(watch.shortage).toBe('its disk filled up during a build');
  await vi.advanceTimersByTimeAsync(1000);
  expect(watch.shortage).toBeUndefined();
});
