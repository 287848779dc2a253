import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { placeInWords } from '../../../model/findings.ts';
import { findPlace, mentionsIn } from './find-place.ts';

const FILES = [
  'a_test.go',
  'sums/a_test.go',
  'lib/sums.js',
  'test/a.js',
  'web/test/a.js',
  'py/t.py',
  'src/org/w/ATest.java',
  'src/A.cs',
  'x/b.js',
  'y/b.js',
];
const byName = Map.groupBy(FILES, (file) => posix.basename(file));

test.each([
  [
    { output: 'at node_modules/chai/test/a.js:1:1\nat /usr/test/a.js:2\nat f (lib/sums.js:3:9)' },
    '.',
    'lib/sums.js:3',
  ],
  [{ output: 'at lib/sums.js:3:9\nat test/a.js:7:1', file: 'test/a.js' }, '.', 'test/a.js:7'],
  [{ output: 'at test/a.js:7:1' }, 'web', 'web/test/a.js:7'],
  [{ output: 'File "../t.py", line 4, in test_a' }, '.', 'py/t.py:4'],
  [{ message: 'a_test.go:9: no', suite: 'example.org/widget/sums' }, '.', 'sums/a_test.go:9'],
  [{ message: 'a_test.go:9: no', suite: 'example.org/widget' }, '.', 'a_test.go:9'],
  [
    { output: 'at org.junit.Assert.fail(Assert.java:88)\nat org.w.ATest.a(ATest.java:12)' },
    '.',
    'src/org/w/ATest.java:12',
  ],
  [{ output: 'at A.Adds() in src\\A.cs:line 67' }, '.', 'src/A.cs:67'],
  [{ message: 'timed out', file: './test/a.js', line: 5 }, '.', 'test/a.js:5'],
  [{ message: 'b.js:3 could be either, and example.org:80 is no file' }, '.', ''],
])('%j, run in %s, is at "%s"', (failure, workdir, expected) => {
  const mentions = mentionsIn({ suite: '', name: 'a', status: 'failed', ...failure });
  expect(placeInWords(findPlace(mentions, byName, workdir) ?? {})).toBe(expected);
});
