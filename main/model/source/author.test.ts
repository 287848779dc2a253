import { expect, test } from 'vitest';
import { isAuthorAmong } from './author.ts';

test.each(['First Last', 'user', 'USER@example.org'])(
  '%s is a name of First Last <user@example.org>',
  (name) => {
    expect(isAuthorAmong('First Last <user@example.org>', ['bob', name])).toBe(true);
  },
);

test.each(['Last', 'use', 'example.org', 'user@example.com'])(
  '%s is not a name of First Last <user@example.org>',
  (name) => {
    expect(isAuthorAmong('First Last <user@example.org>', [name])).toBe(false);
  },
);

test('an author with no address, as in Subversion, goes by the name alone', () => {
  expect(isAuthorAmong('ann', ['Ann'])).toBe(true);
  expect(isAuthorAmong('', [''])).toBe(false);
});
