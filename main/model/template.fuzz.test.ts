import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../errors/user-error.ts';
import { fill, fillParts } from './template.ts';

const pieces = ['%', '(', ')', 's', ')s', '%(', ':', '-', '+', 'a', 'secret:', '__proto__', ' ', '\n', '€'];
const noise = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 20 });
const settings = { numRuns: 2000 };

test('any text is either filled or refused in words', () => {
  fc.assert(
    fc.property(noise, (template) => {
      let outcome;
      try {
        outcome = fill(template, { a: 'value' });
      } catch (error) {
        outcome = error;
      }
      expect(outcome instanceof UserError || typeof outcome === 'string').toBe(true);
    }),
    settings,
  );
});

test('escaped text comes out as it was', () => {
  fc.assert(
    fc.property(noise, (text) => {
      expect(fill(text.replaceAll('%(', '%%('), {})).toBe(text);
    }),
    settings,
  );
});

test('a value is never read as a template', () => {
  fc.assert(
    fc.property(noise, (value) => {
      expect(fillParts('<%(a)s>', { a: value })).toEqual(['<', { value }, '>']);
    }),
    settings,
  );
});
