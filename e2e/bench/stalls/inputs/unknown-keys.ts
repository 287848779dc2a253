import { farmOf, type Input, numbered } from '../input.ts';
import { assertRefused } from '../assert-refused.ts';

/** Bodies that are wrong many times over: past the limits, and just within them. */
export const input: Input = {
  size: 300_000,
  unit: 'keys',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    await measure(async () => {
      await assertRefused(farm, '/builders/b0/force', numbered('k', size, 1), /limit/);
      await assertRefused(farm, '/builders/b0/force', numbered('k', size / 12.5, 1), /there is no field/);
      await assertRefused(farm, '/changes', { who: 'ann', files: Array(size).fill(1) }, /files\.0/);
    });
  },
};
