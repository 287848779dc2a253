import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, PRINT, startWithStep } from '../one-step.ts';

/** A JUnit report whose tests all have one name, in different classes. Its second build has 200 failures to compare. */
export const input: Input = {
  size: 100_000,
  unit: 'tests',
  async run(farm, size, measure) {
    const reportOf = (failures: number) =>
      `<testsuite>${linesOf(size, (at) => `<testcase classname="c${at}" name="works">${at < failures ? '<failure/>' : ''}</testcase>`)}</testsuite>`;
    const build = await startWithStep(
      farm,
      { type: 'test', command: `${PRINT} > r.xml`, reports: 'r.xml' },
      reportOf(0),
    );
    await measure(async () => {
      assert.equal((await build()).steps[0].tests.passed, size);
      await farm.write('content', reportOf(200));
      assert.equal((await build()).steps[0].tests.failed, 200);
    });
  },
};
