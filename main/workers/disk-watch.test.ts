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

/** A watch whose disk has just filled, though it has free bytes. `testWrite` is its agent's answer to that request. */
async function filledWithFreeBytes(testWrite: (params: unknown) => Promise<unknown>) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const watch = new DiskWatch({ everyMs: 1000, minFreeDisk: () => 0, onChange: () => undefined });
  const request = (method: string, params: unknown) =>
    method === 'vitals' ? Promise.resolve({ result: { disk: { free: 2 ** 40 } } }) : testWrite(params);
  await watch.follow({ alive: true, request });
  watch.markFull('/scratch');
  return watch;
}

test('a worker with free bytes takes no builds until its agent has written twice in a row', async () => {
  const answers = [true, true, false, true, false, false];
  const testWrite = vi.fn(() => Promise.resolve({ result: { isFull: answers.shift() } }));
  const watch = await filledWithFreeBytes(testWrite);
  await vi.advanceTimersByTimeAsync(5000);
  expect(watch.shortage).toBe('its disk filled up during a build');
  await vi.advanceTimersByTimeAsync(5000);
  expect(watch.shortage).toBeUndefined();
  expect(testWrite).toHaveBeenCalledTimes(6);
  expect(testWrite).toHaveBeenLastCalledWith({ bytes: 2 ** 20, folder: '/scratch' });
});

test('an agent that is too old for a test write recovers by its free bytes', async () => {
  const watch = await filledWithFreeBytes(() => Promise.reject(new Error('too old')));
  await vi.advanceTimersByTimeAsync(2000);
  expect(watch.shortage).toBeUndefined();
});
