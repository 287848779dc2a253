import { expect, test } from 'vitest';
import { withoutPasswords } from './passwords.ts';

test.each([
  ['https://ci:secret@example.org/a.git', 'https://***@example.org/a.git'],
  ['https://token@example.org/a.git', 'https://***@example.org/a.git'],
  ['https://ci:se@cret@example.org/a.git', 'https://***@example.org/a.git'],
  ['https://ci:se/cret@example.org/a.git', 'https://ci:***@example.org/a.git'],
  ["cannot read 'ftp://ci:secret@example.org/a'", "cannot read 'ftp://ci:***@example.org/a'"],
])('%s is shown as %s', (text, shown) => {
  expect(withoutPasswords(text)).toBe(shown);
});

test.each([
  'ssh://git@example.org:2222/a.git',
  'git@example.org:a.git',
  'https://example.org:8443/@team/a.git',
  'https://[::1]:8443/@team/a.git',
])('%s holds no password', (text) => {
  expect(withoutPasswords(text)).toBe(text);
});
