import { expect, test } from 'vitest';
import { foldMatrices, groupByRepository, nameWithin } from './columns.ts';

const builder = (name: string, repositories: string[] = [], group: string | null = null) => ({
  name,
  group,
  repositories,
});
const namesIn = (groups: { builders: { name: string }[] }[]) =>
  groups.map(({ builders }) => builders.map(({ name }) => name));

test('builders are grouped by their first repository, and those with none come last', () => {
  const groups = groupByRepository([
    builder('backup'),
    builder('a', ['widget']),
    builder('b', ['site', 'widget']),
    builder('c', ['widget']),
  ]);
  expect(groups.map(({ repository }) => repository)).toEqual(['widget', 'site', null]);
  expect(namesIn(groups)).toEqual([['a', 'c'], ['b'], ['backup']]);
});

test('the builders of a farm with one repository keep their order', () => {
  expect(namesIn(groupByRepository([builder('backup'), builder('a', ['widget'])]))).toEqual([
    ['backup', 'a'],
  ]);
});

test('a matrix is one column, unless it is unfolded or a filter has left one of its builders', () => {
  const all = [builder('lint'), builder('test-22', [], 'test'), builder('test-24', [], 'test')];
  const names = (...args: Parameters<typeof foldMatrices>) => foldMatrices(...args).map(({ name }) => name);
  expect(names(all, [])).toEqual(['lint', 'test']);
  expect(names(all, ['test'])).toEqual(['lint', 'test-22', 'test-24']);
  expect(names(all.slice(0, 2), [])).toEqual(['lint', 'test-22']);
});

test('only a whole outer name is dropped from a name', () => {
  expect(nameWithin('widget/test', 'widget/test-22')).toBe('22');
  expect(nameWithin('widget', 'widget/lint')).toBe('lint');
  expect(nameWithin('widget', 'widgets')).toBe('widgets');
  expect(nameWithin('widget', 'widget')).toBe('widget');
});
