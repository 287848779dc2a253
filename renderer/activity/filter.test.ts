import { expect, test } from 'vitest';
import { splitBranches } from './filter.ts';

test('commas and spaces separate branches, and a name with a comma is still found', () => {
  expect(splitBranches(' main, dev  topic,')).toEqual(['main', 'dev', 'topic']);
  expect(splitBranches('main,dev')).toEqual(['main,dev', 'main', 'dev']);
});
