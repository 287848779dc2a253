import { expect, test } from 'vitest';
import { splitOptions, splitterOf } from './split-file.ts';

const splitterWith = (splitPattern: string) =>
  splitterOf(splitOptions.parse({ splitPattern }), { layout: 'branches', defaultBranch: 'trunk' }, {});

test('a pattern gives each path its place, or none', async () => {
  const split = splitterWith('^(?<branch>features/[^/]+)/(?<file>.*)');
  expect(await split(['tags/1/a', 'features/x/a'])).toEqual([undefined, { branch: 'features/x', file: 'a' }]);
});

test('a pattern that backtracks fails the poll by name, even one that does so on empty text', async () => {
  const pattern = '(?<branch>(?:a?|b?){40})(?<file>.*)(?<=x)';
  await expect(splitterWith(pattern)(['a'])).rejects.toThrow(`The pattern "${pattern}" takes too long`);
});
