import { expect, test } from 'vitest';
import { withoutWorkerFolder } from './worker-folder.ts';

test.each([
  ['at f (/w/.try/c++/build/src/a.js:3:9)', 'at f (src/a.js:3:9)'],
  ['File "/Users/dev/Application Support/w/.try/c++/build/a.py", line 2', 'File "a.py", line 2'],
  ['at file:///w/.try/c++/build/a.mjs:1', 'at a.mjs:1'],
  ['C:\\w\\.try\\c++\\build\\a.c(3): error', 'a.c(3): error'],
  ['cp /usr/lib/a.so /w/.try/c++/build/lib', 'cp /usr/lib/a.so lib'],
  [
    'see docs/.try/c++/build/a and /w/.try/other/build/a',
    'see docs/.try/c++/build/a and /w/.try/other/build/a',
  ],
])('%s becomes %s', (line, shortened) => {
  expect(withoutWorkerFolder('.try/c++/build')(line)).toBe(shortened);
});
