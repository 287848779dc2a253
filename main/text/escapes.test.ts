import { expect, test } from 'vitest';
import { withoutEscapes } from './escapes.ts';

test.each([
  ['colours', '\u001b[1;38;5;208ma\u001b[0m\u001b[m\u001b[38:2::1:2:3mb'],
  ['moves', '\u001b[2K\u001b[?25la\u001b[1A\u001b(Bb'],
  ['links and titles', '\u001b]8;;https://example.org/a b\u001b\\a\u001b]8;;\u001b\\\u001b]0;title\u0007b'],
])('%s are removed', (_kind, text) => {
  expect(withoutEscapes(text)).toBe('ab');
});

test('a million unfinished sequences stay as they are', () => {
  expect(withoutEscapes('\u001b]'.repeat(1_000_000))).toHaveLength(2_000_000);
});
