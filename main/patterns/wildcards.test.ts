import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitsWildcards } from './wildcards.ts';

test('wildcards mean what their regular expression does', () => {
  const textOf = (...signs: string[]) => fc.string({ unit: fc.constantFrom(...signs), maxLength: 7 });
  fc.assert(
    fc.property(textOf('a', 'b', '*', '?'), textOf('a', 'b', '*'), (pattern, text) => {
      const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
      expect(fitsWildcards(pattern, text)).toBe(expression.test(text));
    }),
    { numRuns: 2000 },
  );
});

test('many stars still get an answer', () => {
  expect(fitsWildcards(`${'*a'.repeat(40)}b`, 'a'.repeat(200))).toBe(false);
});
