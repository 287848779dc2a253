import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { coverageOfDiff } from './changed-lines.ts';
import { LineCoverage } from './line-coverage.ts';

const diffOf = (name: string, hunks: string) => `diff --git x y\n--- /dev/null\n+++ ${name}\n${hunks}`;

function changedIn(diff: string, uncovered: Record<string, [first: number, last: number]>) {
  const coverage = new LineCoverage();
  for (const [path, [first, last]] of Object.entries(uncovered)) coverage.mark(path, false, first, last);
  return coverageOfDiff(Readable.from([Buffer.from(diff)]), coverage, true);
}

test('added lines are numbered through context, removals and text that looks like a header', async () => {
  const hunks = '@@ -1,3 +1,4 @@\n a\n-b\n+++ b/other.c\n\n+d\n\\ No newline\n@@ -20 +21 @@ f()\n-x\n+y\n';
  expect((await changedIn(diffOf('b/a.c', hunks), { 'a.c': [1, 30], 'other.c': [1, 30] })).files).toEqual([
    { path: 'a.c', lines: 3, covered: 0, coveredLines: [], uncoveredLines: [2, 4, 21], diff: hunks },
  ]);
});

test.each([
  ['b/with space.c\t', 'with space.c'],
  ['"b/gr\\303\\266\\303\\237e.c"', 'größe.c'],
  ['"b/größe \\"a\\"\\t.c"\t', 'größe "a"\t.c'],
])('the name %s is read as git wrote it', async (name, path) => {
  const { files } = await changedIn(diffOf(name, '@@ -0,0 +1 @@\n+a\n'), { [path]: [1, 1] });
  expect(files).toMatchObject([{ path }]);
});

test('a file whose diff is too large to show is still counted, and the next is shown', async () => {
  const large = diffOf('b/large.c', `@@ -0,0 +1,6000 @@\n${`+${'x'.repeat(100)}\n`.repeat(6000)}`);
  const diff = large + diffOf('b/small.c', '@@ -0,0 +1 @@\n+a\n');
  const { files, truncated } = await changedIn(diff, { 'large.c': [1, 6000], 'small.c': [1, 1] });
  expect(files.map((file) => [file.lines, file.diff])).toEqual([
    [6000, undefined],
    [1, '@@ -0,0 +1 @@\n+a\n'],
  ]);
  expect(truncated).toBe(false);
});

test('a diff is read no further than 200,000 changed lines, and says so', async () => {
  const diff = diffOf('b/a.c', `@@ -0,0 +1,300000 @@\n${'+\n'.repeat(300_000)}`);
  const { lines, truncated } = await changedIn(diff, { 'a.c': [1, 300_000] });
  expect(truncated).toBe(true);
  expect(lines).toBeLessThan(210_000);
});
