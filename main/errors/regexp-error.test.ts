import { expect, test } from 'vitest';
import { regExpError } from './regexp-error.ts';

test.each([
  ['(a) \\( (b[)] (c)', 'the "(" that begins "(b[)] (c)" is not closed. Add the ")"'],
  ['(a [b(\\]', 'the "[" that begins "[b(\\]" is not closed. Add the "]"'],
  ['a: b)', 'a ")" has no "(" before it'],
  ['*.c', 'Write ".*" for any text'],
  ['C:\\', 'the last backslash'],
  ['[z-a]', 'a range in "[…]" runs backwards'],
  ['a{3,1}', 'Put the smaller first'],
  ['(?<a>x)(?<a>y)', 'two groups have the same name'],
  ['(?<1>x)', 'the name of a group is wrong'],
  ['(?<a>x)\\k<b>', 'names no group'],
  ['(?P<a>x)', 'Remove the "P"'],
  ['(?#note)', 'no known kind of group'],
  ['(?ii:a)', 'no known kind of group'],
])('the mistake in %s is told in plain words', (source, words) => {
  expect(regExpError(source)).toContain(words);
});

test('a valid expression has no error', () => {
  expect(regExpError('^(?<file>[^(]+)\\(')).toBeUndefined();
});
