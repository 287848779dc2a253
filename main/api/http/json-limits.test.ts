import { expect, test } from 'vitest';
import { JsonLimits } from './json-limits.ts';

function check(json: string, chunkLength: number): void {
  const [limits, bytes] = [new JsonLimits(), Buffer.from(json)];
  for (let at = 0; at < bytes.length; at += chunkLength) limits.check(bytes.subarray(at, at + chunkLength));
}

test.each([1, 65_536])('what is inside a string counts for nothing, in chunks of %i', (chunkLength) => {
  const text = '\\"[{:,'.repeat(30_000);
  expect(() => check(JSON.stringify([text, '\\', text]), chunkLength)).not.toThrow();
  expect(() => check(`[${JSON.stringify('\\')}, ${'['.repeat(64)}`, chunkLength)).toThrow('64 levels');
});

test.each([
  ['64 levels of nesting', 64, (count: number) => '['.repeat(count) + ']'.repeat(count)],
  ['25,000 fields', 24_999, (count: number) => `{${Array(count).fill('"a":1').join()}}`],
  ['25,000 fields, objects and lists', 24_999, (count: number) => JSON.stringify(Array(count).fill({}))],
  ['500,000 values', 500_000, (count: number) => JSON.stringify(Array(count).fill(1))],
])('a body may have %s, and no more', (limit, most, body) => {
  expect(() => check(body(most), 65_536)).not.toThrow();
  expect(() => check(body(most + 1), 65_536)).toThrow(`limit of ${limit}`);
});
