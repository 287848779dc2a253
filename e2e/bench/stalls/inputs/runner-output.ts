import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, PRINT, startWithStep } from '../one-step.ts';

/** One package of `go test -v` in which every test fails, and a run of Mocha in which as many pass. Each is known only at its end. */
export const input: Input = {
  size: 20_000,
  unit: 'tests of each',
  async run(farm, size, measure) {
    const go = linesOf(
      size,
      (at) => `=== RUN   TestA/${at}\n    a${at}_test.go:3: no\n--- FAIL: TestA/${at} (0.00s)`,
    );
    const mocha = linesOf(size, (at) => `  ✔ test ${at}`);
    const log = `${go}FAIL\twidget\t1.0s\n${mocha}\n  ${size} passing (1s)\n`;
    const { steps } = await measure(
      await startWithStep(farm, { type: 'test', command: `${PRINT}; false` }, log),
    );
    assert.deepEqual(steps[0].tests, { passed: size, failed: size, skipped: 0 });
  },
};
