import { expect, test } from 'vitest';
import { isAuthorAmong } from './author.ts';

test.each(['Ann Lee', 'ann', 'ANN@example.org'])('%s is a name of Ann Lee <ann@example.org>', (name) => {
  expect(isAuthorAmong('Ann Lee <ann@example.org>', ['bob', name])).toBe(true);
});

test.each(['Lee', 'an', 'example.org', 'ann@example.com'])(
  '%s is not a name of Ann Lee <ann@example.org>',
  (name) => {
    expect(isAuthorAmong('Ann Lee <ann@example.org>', [name])).toBe(false);
  },
);

test('an author with no address, as in Subversion, goes by the name alone', () => {
  expect(isAuthorAmong('ann', ['Ann'])).toBe(true);
  expect(isAuthorAmong('', [''])).toBe(false);
});
