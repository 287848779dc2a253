import { expect, test } from 'vitest';
import { Setback } from './setback.ts';

test('the wait doubles up to ten minutes, and starts that fail together count once', () => {
  let now = 0;
  const setback = new Setback({ now: () => now, after: () => () => undefined });
  const waits = Array.from({ length: 9 }, () => {
    for (let count = 0; count < 3; count++) setback.onStartFailed(new Error('No quota.'));
    expect(setback.caution).toBe('paused');
    const seconds = (setback.retryAt - now) / 1000;
    now = setback.retryAt;
    return seconds;
  });
  expect(waits).toEqual([5, 10, 20, 40, 80, 160, 320, 600, 600]);
  expect([setback.caution, setback.status]).toEqual([
    'wary',
    { state: 'offline', error: 'No quota.', retryAt: null },
  ]);
  setback.clear();
  expect([setback.caution, setback.status]).toEqual(['none', undefined]);
});

test('a clock that is set back does not lengthen the wait', () => {
  let now = 86_400_000;
  const setback = new Setback({ now: () => now, after: () => () => undefined });
  setback.onStartFailed(new Error('No quota.'));
  expect(setback.caution).toBe('paused');
  now = 0;
  expect(setback.caution).toBe('wary');
});
