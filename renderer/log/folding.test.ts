import { expect, test } from 'vitest';
import { Folding, groupAt } from './folding.ts';

const group = (first: number, last: number | null) => ({ first, last, hasError: false });
const shown = (folding: Folding): number[] =>
  Array.from({ length: folding.count }, (_, index) => folding.rowAt(index));

test('a folded group leaves its title, also beside another or with no lines', () => {
  const folding = new Folding(12, [group(0, 2), group(3, 5), group(6, 6), group(8, 10)]);
  expect(shown(folding)).toEqual([0, 3, 6, 7, 8, 11]);
  expect(Array.from({ length: 12 }, (_, row) => folding.indexOf(row))).toEqual([
    0, 0, 0, 1, 1, 1, 2, 3, 4, 4, 4, 5,
  ]);
});

test('a group that is being written, or lies beyond the rows that were read, folds only those', () => {
  expect(shown(new Folding(5, [group(2, null)]))).toEqual([0, 1, 2]);
  expect(shown(new Folding(5, [group(1, 7), group(8, 9)]))).toEqual([0, 1]);
});

test('a row belongs to the group that spans it', () => {
  const groups = [group(1, 2), group(4, null)];
  expect([0, 1, 2, 3, 9].map((row) => groupAt(groups, row)?.first)).toEqual([undefined, 1, 1, undefined, 4]);
});
