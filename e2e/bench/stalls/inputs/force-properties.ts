import assert from 'node:assert/strict';
import { farmOf, type Input, numbered } from '../input.ts';
import { assertRefused } from '../assert-refused.ts';

const LIMIT = 2000;

/** A force with too many properties is refused, and one with the most that are allowed is built. */
export const input: Input = {
  size: 300_000,
  unit: 'properties',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    await farm.build('b0');
    const build = await measure(async () => {
      await assertRefused(farm, '/builders/b0/force', { properties: numbered('p', size, 1) }, /limit/);
      return farm.build('b0', { properties: numbered('p', LIMIT, 1) });
    });
    assert.equal(build.result, 'success');
    assert.equal(build.properties[`p${LIMIT - 1}`], 1);
  },
};
