import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, PRINT, startWithStep } from '../one-step.ts';

/** A JUnit report, half of it one text of entities, and half of it tests that each print 50 kB. */
export const input: Input = {
  size: 100,
  unit: 'MB',
  async run(farm, size, measure) {
    const testOf = (name: unknown, output: string) =>
      `<testcase name="${name}"><failure>${output}</failure></testcase>`;
    const cases =
      testOf('long', 'a&lt;'.repeat(size * 100_000)) +
      linesOf(size * 10, (at) => testOf(at, 'x'.repeat(50_000)));
    const step = { type: 'test', command: `${PRINT} > r.xml`, reports: 'r.xml' };
    const { steps } = await measure(await startWithStep(farm, step, `<testsuite>${cases}</testsuite>`));
    assert.equal(steps[0].tests.failed, size * 10 + 1);
  },
};
