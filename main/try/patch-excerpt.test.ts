import { expect, test } from 'vitest';
import { excerptOf } from './patch-excerpt.ts';

const TEXT = 'diff --git a/a b/a\n@@ -1 +1 @@\n-one\n+two\n';

test('a large binary file costs the files after it no room', () => {
  const binary = `diff --git a/p b/p\nGIT binary patch\nliteral 9\n${'zzzz\n'.repeat(100_000)}\n`;
  expect(excerptOf(Buffer.from(binary + TEXT))).toEqual({
    diff: `diff --git a/p b/p\nA binary file\n${TEXT}`,
    truncated: false,
  });
});

test('a long patch is cut after a whole line', () => {
  const { diff, truncated } = excerptOf(Buffer.from(TEXT + '+é é\n'.repeat(100_000)));
  expect([truncated, diff.length < 300_000, diff.endsWith('+é é\n')]).toEqual([true, true, true]);
});
