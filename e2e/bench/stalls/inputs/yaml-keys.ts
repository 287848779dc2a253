import assert from 'node:assert/strict';
import { errorsIn, saveAndEdit } from '../configure.ts';
import { farmOf, type Input } from '../input.ts';

/** A long mapping in `farm.yaml`: as a builder's variables, and as options that do not exist. */
export const input: Input = {
  size: 10_000,
  unit: 'keys',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    const keys = Array.from({ length: size }, (_, at) => `      KEY${at}: value\n`).join('');
    await measure(async () => {
      await saveAndEdit(farm, `${farmOf(1)}    env:\n${keys}`);
      const errors = await errorsIn(farm, `${farmOf(1)}web:\n${keys}`);
      assert.match(errors[0].message, /"KEY0" is not an option/);
      assert.match(errors.at(-1).message, /more errors follow/);
    });
  },
};
