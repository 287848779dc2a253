import { expect, test } from 'vitest';
import { withoutStale } from './stale-errors.ts';

const form = (name: string, value: object) => ({ name, written: { [`builders.${name}`]: value } });
const errors = [
  { path: 'builders.b', message: '"workers" is missing. Add it.' },
  { path: 'builders.b.steps[0].timeout', message: 'expected a duration.' },
];
const steps = [{ timeout: 'x' }];

test.each([
  ['another field', form('b', { steps, category: 'c' }), errors],
  ['the missing field', form('b', { steps, workers: ['w'] }), [errors[1]]],
  ['the wrong field', form('b', { steps: [{ timeout: '1m' }] }), [errors[0]]],
  ['the name, which is in every path', form('bb', { steps }), []],
])('after a change of %s, only the errors that may still hold are kept', (_, now, kept) => {
  const preview = { errors, warnings: errors, refusal: null };
  expect(withoutStale(preview, form('b', { steps }), now)).toMatchObject({ errors: kept, warnings: kept });
});

test('what was said of a name is kept until the name changes', () => {
  const refusal = { isAboutName: true, message: 'Give the builder a name.' };
  const refusalOf = (now) => withoutStale({ errors: [], warnings: [], refusal }, form('', {}), now).refusal;
  expect(refusalOf(form('', { steps }))).toBe(refusal);
  expect(refusalOf(form('b', {}))).toBeNull();
});
