import assert from 'node:assert/strict';
import type { Input } from '../input.ts';
import { linesOf, PRINT, startWithStep } from '../one-step.ts';

/** A `test` step fails after long lines of digits and escapes. Its log is then read, searched and explained. */
export const input: Input = {
  size: 500,
  unit: 'lines of 60 kB',
  async run(farm, size, measure) {
    const kinds = ['\u001b]', '\u001b[m', 'a', 'a\r'].map((unit) => unit.repeat(60_000 / unit.length));
    kinds.push(`test result: ${'1'.repeat(60_000)}`);
    const log = linesOf(size, (at) => kinds[Math.floor((at * kinds.length) / size)]);
    const build = await startWithStep(farm, { type: 'test', command: `${PRINT}; false` }, log);
    await measure(async () => {
      assert.equal((await build()).result, 'failure');
      const route = '/builders/b/builds/1';
      assert.equal((await farm.client.get(`${route}/explanation`)).failureCount, 1);
      const rows = `${route}/steps/step/logs/stdio`;
      for (let from = 0; (await farm.list(`${rows}/rows?from=${from}&count=2000`)).length > 0;) from += 2000;
      for (let next = 0; next !== null;)
        ({ next } = await farm.client.get(`${rows}/matches?from=${next}&text=${'a'.repeat(499)}b`));
    });
  },
};
