import { expect, test } from 'vitest';
import { undoRenames } from './undo-renames.ts';

const renamed = (from: string, to: string) => ({ renames: [{ kind: 'secret', from, to }] });

test.each([
  ['two renames are undone as one', [renamed('a', 'b'), renamed('b', 'c')], ['c'], ['c a']],
  ['a rename there and back needs nothing', [renamed('a', 'b'), renamed('b', 'a')], ['a'], []],
  ['a name that is in use again is kept', [renamed('a', 'b')], ['a', 'b'], []],
  [
    'a rotation is undone in order',
    [renamed('a', 'old'), renamed('new', 'a')],
    ['a', 'old'],
    ['a new', 'old a'],
  ],
  [
    'a namesake of a deleted entry stays',
    [renamed('a', 'b'), { deleted: { kind: 'secret', name: 'b' } }],
    ['b'],
    [],
  ],
])('%s', (_name, changes, secret, expected) => {
  expect(undoRenames(changes, { secret }).map(({ from, to }) => `${from} ${to}`)).toEqual(expected);
});
