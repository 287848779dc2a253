import { expect, onTestFinished, test, vi } from 'vitest';
import { stopWithRetries } from './stopping.ts';

test('the time that a stop itself takes counts towards the patience', async () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  const stop = vi.fn(() => {
    now.mockReturnValue(300_000);
    return Promise.reject(new Error('No answer.'));
  });
  const options = { timeoutMs: 60_000, signal: new AbortController().signal, onFailure: vi.fn() };
  await expect(stopWithRetries(stop, options)).rejects.toThrow('No answer.');
  expect(stop).toHaveBeenCalledOnce();
});
