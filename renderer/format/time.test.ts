import { expect, test } from 'vitest';
import { formatDuration, formatFinalDuration, formatRelative } from './time.ts';

test.each([
  [-5000, '0s'],
  [999, '0s'],
  [59_999, '59s'],
  [60_000, '1m'],
  [200_000, '3m 20s'],
  [3_605_000, '1h'],
  [93_600_000, '1d 2h'],
])('a duration of %i ms reads %s', (ms, text) => {
  expect(formatDuration(ms)).toBe(text);
});

test('a short finished duration has fractions of a second', () => {
  expect([-1, 42, 340, 9999, 10_000].map(formatFinalDuration)).toEqual([
    '0ms',
    '42ms',
    '0.3s',
    '9.9s',
    '10s',
  ]);
});

test('the past is told roughly and the future more exactly', () => {
  expect(formatRelative(0, 7_800_000)).toBe('2h ago');
  expect(formatRelative(7_800_000, 0)).toBe('in 2h 10m');
});

test('an old commit is dated in years', () => {
  const day = 86_400_000;
  expect([364, 1650].map((days) => formatRelative(0, days * day))).toEqual(['364d ago', '4y ago']);
});

test('a time slightly ahead of the clock is just now', () => {
  expect(formatRelative(900, 0)).toBe('just now');
});
