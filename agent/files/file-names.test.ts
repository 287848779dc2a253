import { expect, test } from 'vitest';
import { isFileName } from './file-names.ts';

test.each(['a b', 'ñ😀', '.gitignore', "it's 100%"])('%j is a name everywhere', (name) => {
  expect([isFileName(name, 'linux'), isFileName(name, 'win32')]).toEqual([true, true]);
});

test.each(['.. ', 'a\\b', 'C:', 'why?', '*', '"', '<', '>', '|', 'Icon\r'])(
  '%j is no name on Windows',
  (name) => {
    expect([isFileName(name, 'darwin'), isFileName(name, 'win32')]).toEqual([true, false]);
  },
);

test.each(['', '.', '..'])('%j is a name nowhere', (name) => {
  expect([isFileName(name, 'linux'), isFileName(name, 'win32')]).toEqual([false, false]);
});
