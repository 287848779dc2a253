import { expect, test } from 'vitest';
import { Backoff } from './backoff.ts';

test('the wait doubles up to ten minutes, and starts that fail together count once', () => {
  let now = 0;
  const backoff = new Backoff({ now: () => now, after: () => () => undefined });
  const waits = Array.from({ length: 9 }, () => {
    for (let count = 0; count < 3; count++) backoff.onStartFailed(new Error('No quota.'));
    expect(backoff.state).toBe('paused');
    const seconds = (backoff.retryAt - now) / 1000;
    now = backoff.retryAt;
    return seconds;
  });
  expect(waits).toEqual([5, 10, 20, 40, 80, 160, 320, 600, 600]);
  expect([backoff.state, backoff.status]).toEqual([
    'probation',
    { state: 'offline', error: 'No quota.', retryAt: null },
  ]);
  backoff.clear();
  expect([backoff.state, backoff.status]).toEqual(['none', undefined]);
});

test('a clock that is set back does not lengthen the wait', () => {
  let now = 86_400_000;
  const backoff = new Backoff({ now: () => now, after: () => () => undefined });
  backoff.onStartFailed(new Error('No quota.'));
  expect(backoff.state).toBe('paused');
  now = 0;
  expect(backoff.state).toBe('probation');
});
