import { expect, test } from 'vitest';
import { whyNotExcludable } from './exclusion.ts';

const files = [
  { path: 'a', status: 'deleted' },
  { path: 'a/b/new', status: 'untracked' },
  { path: 'c/old', status: 'deleted' },
  { path: 'c', status: 'added' },
  { path: 'ab', status: 'added' },
];

test.each([
  [['a'], 'The file a has become a folder, so a/b/new'],
  [['c/old'], 'The folder c has become a file'],
])('putting back %j would drop a file that is tried', (excluded, message) => {
  expect(whyNotExcludable(files, new Set(excluded))).toContain(message);
});

test.each([[[]], [['a/b/new', 'c']], [['a', 'a/b/new']], [['c', 'c/old']]])(
  '%j can be left out',
  (excluded) => {
    expect(whyNotExcludable(files, new Set(excluded))).toBeUndefined();
  },
);
