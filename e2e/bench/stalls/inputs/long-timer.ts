import assert from 'node:assert/strict';
import { farmOf, type Input } from '../input.ts';

const every = (days: number): string =>
  `${farmOf(1)}schedulers:\n  tick: { type: periodic, builders: [b0], periodicBuildTimer: ${days}d }\n`;

/** An interval beyond the calendar is refused, and a very long one within it is shown. */
export const input: Input = {
  size: 99_999_999_990,
  unit: 'days',
  async run(farm, size, measure) {
    await farm.start(farmOf(1));
    await measure(async () => {
      await assert.rejects(farm.reconfigure(every(size)), /periodicBuildTimer: this is too long/);
      await farm.reconfigure(every(9_999_999));
      await farm.buildWhen('b0', 1);
      assert.equal((await farm.list('/schedulers')).length, 1);
    });
  },
};
