import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, startWithStep } from '../one-step.ts';

/** Nested TAP in which every test fails. The step is tried twice and built twice, and its tests are searched. */
export const input: Input = {
  size: 100_000,
  unit: 'tests',
  async run(farm, size, measure) {
    const tap = `TAP version 14\n${linesOf(size, (at) => `        not ok ${at + 1} - test ${at}`)}    not ok 1 - b\nnot ok 1 - a\n1..1\n`;
    const build = await startWithStep(farm, { type: 'test', retry: { repeats: 1, delay: 0 } }, tap);
    await measure(async () => {
      for (let turn = 0; turn < 2; turn++) assert.equal((await build()).steps[0].tests.failed, size);
      const { total } = await farm.client.get('/builders/b/builds/2/tests?search=TEST&order=slowest');
      assert.equal(total, size);
    });
  },
};
