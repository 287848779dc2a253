import { expect, test } from 'vitest';
import { parseSize, sizeInWords } from './sizes.ts';

test.each([
  ['0', 0],
  ['12 B', 12],
  ['500kB', 500_000],
  ['1.5 MiB', 1_572_864],
  ['2G', 2 * 1024 ** 3],
  ['-1', undefined],
  ['5 bananas', undefined],
])('the size %s is read as %s', (text, bytes) => {
  expect(parseSize(text)).toBe(bytes);
});

test('a size is said in the largest unit that it fills', () => {
  expect([0, 1023, 1024, 1_572_864].map(sizeInWords)).toEqual(['0 B', '1023 B', '1 KiB', '1.5 MiB']);
  expect([2 ** 20 - 1, 5_000_000, 2 ** 30].map(sizeInWords)).toEqual(['1 MiB', '4.77 MiB', '1 GiB']);
});
