import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinList, splitList } from './list-text.ts';
import { mappingOf, readNullable, rowsOf, showNullable } from './map-rows.ts';
import { unfinished, unfinishedIn, withoutUnfinished } from './unfinished.ts';
import { hasOpenQuote, joinWords } from './words.ts';

const awkward = fc.string({ unit: fc.constantFrom(...'a3.,, "\'\\[]\t'.split('')), minLength: 1 });

test.each([
  ['3.9, 3.10', ['3.9', '3.10']],
  ['3.9 \n 3.10,\n\n', ['3.9', '3.10']],
  [`[3.9, '3.10', "3.11"]`, ['3.9', '3.10', '3.11']],
  ['-Wl,-z\n*.{c,h}\n[a-z]', ['-Wl,-z', '*.{c,h}', '[a-z]']],
  ['"a, b"\n"C:\\new"', ['a, b', 'C:\\new']],
  [`it's "so"`, [`it's "so"`]],
])('the list %j is read as it was meant', (typed, values) => {
  expect(splitList(typed)).toEqual(values);
});

test('any values survive being shown as a list', () => {
  fc.assert(
    fc.property(fc.array(awkward), (values) => void expect(splitList(joinList(values))).toEqual(values)),
    { numRuns: 2000 },
  );
});

test('every row that has something in it is either saved as typed or refused, and survives a reload', () => {
  const row = fc.record({
    key: fc.constantFrom('', ' ', 'a', 'a ', 'b', 'worker'),
    value: fc.option(awkward, { nil: undefined }),
  });
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      const filled = rows.filter(({ key, value }) => key.trim() || value);
      const mapping = mappingOf(rows, '', ['worker']);
      const saved = Object.entries(withoutUnfinished(mapping));
      const typed = filled.map(({ key, value = '' }) => [key.trim(), value]);
      expect(saved.length + unfinishedIn(mapping, 'env').length).toBe(filled.length);
      expect(typed).toEqual(expect.arrayContaining(saved));
      expect(rowsOf(mapping).map(({ key, value }) => [key.trim(), value])).toEqual(typed);
    }),
  );
});

test('null is typed as the word, and the word in quotes', () => {
  const values = [null, 'null', 'nullable', undefined];
  expect(values.map(showNullable)).toEqual(['null', '"null"', 'nullable', undefined]);
  expect(values.map(showNullable).map(readNullable)).toEqual(values);
});

test('a quote that is left open is noticed, and none is in arguments that are shown', () => {
  expect([`echo it's`, `echo "it's"`, `echo 'a' "b`].map(hasOpenQuote)).toEqual([true, false, true]);
  fc.assert(fc.property(fc.array(awkward), (words) => !hasOpenQuote(joinWords(words))));
});

test('an unfinished value is found by its path', () => {
  const builder = { steps: [{ command: 'make' }, { doStepIf: unfinished('Fill this in.') }] };
  expect(unfinishedIn(builder, 'builders.a')).toMatchObject([{ path: 'builders.a.steps[1].doStepIf' }]);
  expect(withoutUnfinished(builder)).toEqual({ steps: [{ command: 'make' }, {}] });
});
