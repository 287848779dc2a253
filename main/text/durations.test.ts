import { expect, test } from 'vitest';
import { inWords, roundedInWords } from './durations.ts';

test.each([
  [0.4, '0ms'],
  [250, '250ms'],
  [999.6, '1s'],
  [2500, '2.5s'],
  [59_900, '59s'],
  [90_000, '1m 30s'],
  [7_205_000, '2h'],
  [90_061_000, '1d 1h'],
  [400 * 86_400_000, '400d'],
])('%d ms is said as %s', (ms, words) => {
  expect(inWords(ms)).toBe(words);
});

test('a rounded duration has whole seconds, and at least one', () => {
  expect([-5, 0, 2600].map(roundedInWords)).toEqual(['1s', '1s', '3s']);
});
