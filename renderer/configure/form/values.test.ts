import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toFieldError } from './field-errors.ts';
import { readScalar, showDefault, withOption } from './values.ts';
import { joinWords, splitWords } from './words.ts';

test('a scalar is a number only if that is all that was typed', () => {
  expect(['5', '-1.5', '007', '3.10', '1e3', ' 5', 'Infinity', 'true'].map(readScalar)).toEqual([
    5,
    -1.5,
    '007',
    '3.10',
    '1e3',
    ' 5',
    'Infinity',
    true,
  ]);
});

test("a new option goes in the form's order, and unknown ones stay", () => {
  const options = { type: 'shell', mystery: 1, timeout: 5 };
  expect(Object.keys(withOption(options, 'command', 'x', ['command', 'timeout']))).toEqual([
    'type',
    'command',
    'mystery',
    'timeout',
  ]);
  expect(withOption(options, 'timeout', undefined)).toEqual({ type: 'shell', mystery: 1 });
});

test('defaults are shown as people write them', () => {
  expect([0, 90, 120, 7200].map((seconds) => showDefault({ kind: 'duration' }, seconds))).toEqual([
    '0s',
    '90s',
    '2m',
    '2h',
  ]);
  expect(showDefault({ kind: 'size' }, 2 ** 31)).toBe('2GiB');
});

test('any arguments survive being shown on one line', () => {
  const words = fc.array(fc.string({ unit: fc.constantFrom('a', ' ', "'", '"', '\\', '\n', '$') }));
  fc.assert(
    fc.property(words, (each) => void expect(splitWords(joinWords(each))).toEqual(each)),
    { seed: 5 },
  );
});

test('an error about a missing option is put at that option', () => {
  const message = '"workers" is missing. Name the workers.';
  expect(toFieldError({ path: 'builders.a', message })).toEqual({
    path: 'builders.a.workers',
    message: 'Name the workers.',
  });
});
