import { expect, test } from 'vitest';
import { findBatchFile, findGitShell } from './batch-files.windows.ts';

const FILES = [
  'C:\\node\\npm',
  'C:\\node\\npm.CMD',
  'C:\\bin\\tool.EXE',
  'C:\\node\\tool.CMD',
  'C:\\work\\gradlew.BAT',
  'C:\\work\\make.bat',
];

test.each([
  ['npm', 'C:\\node\\npm.CMD'],
  ['./gradlew', 'C:\\work\\gradlew.BAT'],
  ['make.bat', 'C:\\work\\make.bat'],
  ['./npm', undefined],
  ['tool', undefined],
  ['missing', undefined],
])('the batch file for %s is %s', (name, expected) => {
  const env = { Path: 'C:\\bin;;"C:\\node"' };
  expect(findBatchFile(name, 'C:\\work', env, (path) => FILES.includes(path))).toBe(expected);
});

test.each([
  ['bash', 'C:\\Git\\cmd', 'C:\\Git\\bin\\bash.EXE'],
  ['bash', 'C:\\Git\\cmd;C:\\msys', undefined],
  ['bash', 'C:\\other', undefined],
  ['git', 'C:\\Git\\cmd', undefined],
])("Git's own program for %s, with %s on PATH, is %s", (name, PATH, expected) => {
  const files = [
    'C:\\Git\\cmd\\git.EXE',
    'C:\\Git\\bin\\git.EXE',
    'C:\\Git\\bin\\bash.EXE',
    'C:\\msys\\bash.EXE',
  ];
  expect(findGitShell(name, 'C:\\work', { PATH }, (path) => files.includes(path))).toBe(expected);
});
