import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { parseLog } from './parsing.fixture.ts';

const SUITE = `
import { describe, test } from 'node:test';
test('prints', () => console.log('✖ not a test'));
describe('sums', () => {
  test('adds (two) numbers', () => {});
  test('carries', () => { throw new Error('too big\\nby one'); });
  test('divides', { skip: 'no divider' }, () => {});
  test('rounds', { todo: 'soon' }, () => { throw new Error('not yet'); });
  describe('long', () => { test('carries', () => { throw new Error('too long'); }); });
});
test('cleans up', async (t) => { await t.test('child', () => {}); throw new Error('its own'); });
`;

test("Node's own runner gives the same tests with its default reporter as with TAP", async () => {
  const cwd = await mkdtemp(join(tmpdir(), 'node-test-'));
  onTestFinished(() => rm(cwd, { recursive: true }));
  await writeFile(join(cwd, 'sums.mjs'), SUITE);
  const run = async (reporter: string) => {
    const options = { cwd, reject: false, env: { FORCE_COLOR: '0' } };
    return parseLog(
      (await execa(process.execPath, [`--test-reporter=${reporter}`, 'sums.mjs'], options)).stdout,
    );
  };
  const [spec, tap] = await Promise.all([run('spec'), run('tap')]);

  expect(spec.summary).toEqual([
    'failed : cleans up',
    'failed sums › long: carries',
    'failed sums: carries',
    'passed : prints',
    'passed cleans up: child',
    'passed sums: adds (two) numbers',
    'skipped sums: divides',
    'skipped sums: rounds',
  ]);
  expect(tap.summary).toEqual(spec.summary);
  expect(spec.gaps).toEqual([]);
  expect(spec.named('divides')?.message).toBe('no divider');
  expect(spec.tests.filter(({ name }) => name === 'carries')).toMatchObject([
    { suite: 'sums', message: 'Error: too big', output: expect.stringContaining('by one') },
    { suite: 'sums › long', message: 'Error: too long' },
  ]);
});

test('a second run follows the failures of the first, and one with no summary is incomplete', () => {
  const first = '✖ a (1.5ms)\nℹ tests 1\n\n✖ failing tests:\n\ntest at a.js:1:1\n✖ a (1.5ms)\n  Error: no';
  const { summary, named, gaps } = parseLog(`${first}\n✔ b (0.25ms)\n﹣ c # SKIP\n✖ d (2ms)`);
  expect(summary).toEqual(['failed : a', 'failed : d', 'passed : b', 'skipped : c']);
  expect(named('a')).toMatchObject({ output: 'Error: no', durationMs: 1.5, row: 6 });
  expect(gaps).toEqual(["Node's test runner ended before its summary"]);
});

test("other programs' check marks are not tests", () => {
  const log = '▶ Building\n✔ Done (1.3 sec)\n  ✔ adds (52ms)\n✖ 3 problems (3 errors, 0 warnings)';
  expect(parseLog(log)).toMatchObject({ tests: [], gaps: [] });
});
