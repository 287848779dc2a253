import fc from 'fast-check';
import { expect, test } from 'vitest';
import { redacted } from '../auth/redact.ts';
import { jsonPieces, LazyList } from './lazy-json.ts';

const jsonOf = (value: unknown, stringify: (value: unknown) => string = JSON.stringify) =>
  [...jsonPieces(value, stringify)].join('');

const forViewer = (value: unknown) => redacted(JSON.stringify(value), { name: 'ada', role: 'view' });

function lazily(value: unknown): unknown {
  if (Array.isArray(value)) return LazyList.of(value, lazily);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, lazily(field)]));
}

test('the pieces of any value join to its JSON, with its keys in their order', () => {
  fc.assert(fc.property(fc.jsonValue(), (value) => jsonOf(lazily(value)) === JSON.stringify(value)));
});

test.each([1000, 1001, 2000, 2500])('a list of %i texts is written whole, in small pieces', (length) => {
  const value = { before: undefined, files: Array.from({ length }, (_, at) => `"${at}"`), after: 1 };
  const pieces = [...jsonPieces(value, JSON.stringify)];
  expect(pieces.join('')).toBe(JSON.stringify(value));
  expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThan(12_000);
});

test('a row that gives nothing is left out', () => {
  expect(jsonOf(LazyList.of([1, 2, 3, 4], (row) => (row % 2 === 0 ? row : undefined)))).toBe('[2,4]');
});

test('a value in pieces is redacted as it would be whole', () => {
  const builders = Array.from({ length: 1500 }, () => 'https://ada:secret@example.org');
  const worker = { type: 'command', builders, address: 'connect --password secret' };
  expect(jsonOf(worker, forViewer)).toBe(forViewer(worker));
  expect(forViewer(worker)).not.toContain('secret');
});

test('a long text is written in pieces, and no password or character is cut in two', () => {
  const change = { comments: '😀"https://ada:secret@example.org\n'.repeat(10_000) };
  const pieces = [...jsonPieces(change, forViewer)];
  expect(pieces.join('') === forViewer(change)).toBe(true);
  expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThan(80_000);
});

test("a worker's command line is hidden however long it is", () => {
  expect(jsonOf({ type: 'command', address: 'connect secret '.repeat(10_000) }, forViewer)).not.toContain(
    'secret',
  );
});
