import { expect, onTestFinished, test, vi } from 'vitest';
import { Link } from './link.ts';

test('the wait between attempts doubles, and starts afresh only after a connection that lasted', async () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const lives = [null, null, 1, null, 100, null];
  const dialled: number[] = [];
  const link = new Link({
    label: 'server',
    connect() {
      const seconds = lives[dialled.push(Date.now() / 1000) - 1];
      if (!seconds) return Promise.reject(new Error('refused'));
      const ended = new Promise((resolve) => setTimeout(resolve, seconds * 1000, new Error('gone')));
      return Promise.resolve({ ended, close: () => Promise.resolve() });
    },
    onWelcome: () => Promise.resolve(),
    warn: () => undefined,
  });
  await vi.advanceTimersByTimeAsync(120_000);
  expect(dialled).toEqual([0, 1, 3, 8, 16, 117, 119]);
  await expect(link.current()).rejects.toThrow('Cannot connect to server: refused.');
  await link.close();
  expect(vi.getTimerCount()).toBe(0);
});
