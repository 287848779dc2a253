import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { PRINT, startWithStep } from '../one-step.ts';

/** Jest's JSON on one line, with all its tests in one file. One in ten fails, with a stack that names a file. */
export const input: Input = {
  size: 100_000,
  unit: 'tests',
  async run(farm, size, measure) {
    const stack = `Error: no\n${'    at check (test/sums.test.js:3:1)\n'.repeat(50)}`;
    const assertionResults = Array.from({ length: size }, (_, at) => ({
      title: `test ${at}`,
      ...(at % 10 === 0 ? { status: 'failed', failureMessages: [stack] } : { status: 'passed' }),
    }));
    const report = JSON.stringify({ testResults: [{ assertionResults, name: 'test/sums.test.js' }] });
    const step = { type: 'test', command: `${PRINT} > r.json`, reports: 'r.json' };
    const { steps } = await measure(await startWithStep(farm, step, report));
    assert.equal(steps[0].tests.failed, size / 10);
  },
};
