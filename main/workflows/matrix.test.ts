import { expect, test } from 'vitest';
import { cellsOf } from './matrix.ts';

test('values keep their types, and exclude matches a part of a mapping', () => {
  const matrix = {
    node: [20, 22],
    os: [{ name: 'a/b', bits: 32 }, { name: 'c' }],
    exclude: [{ node: 20, os: { bits: 32 } }],
    include: [{ node: 22, isNew: true }, { node: 24 }],
  };
  expect(cellsOf({ matrix }).map((cell) => [cell.suffix, cell.matrix])).toEqual([
    ['20-c', { node: 20, os: { name: 'c' } }],
    ['22-a-b', { node: 22, os: { name: 'a/b', bits: 32 }, isNew: true }],
    ['22-c', { node: 22, os: { name: 'c' }, isNew: true }],
    ['24', { node: 24 }],
  ]);
});

test('a matrix that is empty or too large is refused', () => {
  const many = Array.from({ length: 17 }, (_, index) => index);
  expect(() => cellsOf({ matrix: { a: [] } })).toThrow('no list of values for "a"');
  expect(() => cellsOf({ matrix: { a: many, b: many } })).toThrow('limit of 256 jobs');
});
