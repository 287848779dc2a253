import { expect, test } from 'vitest';
import { findEntries } from './find.ts';

const ENTRIES = [
  { group: 'On this screen', name: 'Stop unit #1', acts: true },
  { group: 'On this screen', name: 'Rebuild failed', acts: true },
  { group: 'On this screen', name: 'Rebuild', acts: true },
  { group: 'On this screen', name: 'Pause pages', acts: true },
  { group: 'Builders', name: 'non-stop' },
  { group: 'Builders', name: 'unit' },
  { group: 'Builders', name: 'pages' },
  { group: 'Commands', name: 'Force unit', acts: true },
];

function names(typed: string): string[] {
  return findEntries(ENTRIES, typed).flatMap(([, entries]) => entries.map(({ name }) => name));
}

test.each([
  ['uni', 'unit'],
  ['nit', 'unit'],
  ['pa', 'pages'],
  ['stop', 'Stop unit #1'],
  [' FORCE  un', 'Force unit'],
  ['rebuild', 'Rebuild'],
  ['', 'Stop unit #1'],
])('"%s" and Enter chooses "%s"', (typed, first) => {
  expect(names(typed)[0]).toBe(first);
});

test('every word must be in the name', () => {
  expect(names('unit stop')).toEqual(['Stop unit #1']);
});

test('a long group is cut, so that the next stays in sight', () => {
  const many = Array.from({ length: 100 }, (_, index) => ({ group: 'Builders', name: `b${index}` }));
  const groups = findEntries([...many, { group: 'Workers', name: 'box' }], 'b');
  expect(groups.map(([, entries]) => entries.length)).toEqual([15, 1]);
});
