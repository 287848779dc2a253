import assert from 'node:assert/strict';
import { errorsIn } from '../configure.ts';
import { farmOf, type Input } from '../input.ts';

/** Brackets inside brackets, in the editor and in the file. */
export const input: Input = {
  size: 200_000,
  unit: 'brackets',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const text = `${farmOf(1)}x-deep: ${'['.repeat(size)}${']'.repeat(size)}\n`;
    await measure(async () => {
      assert.match((await errorsIn(farm, text))[0].message, /nested deeper than the limit/);
      await assert.rejects(farm.reconfigure(text), /nested deeper than the limit/);
    });
  },
};
