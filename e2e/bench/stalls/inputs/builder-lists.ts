import assert from 'node:assert/strict';
import { farmOf, type Input } from '../input.ts';
import { readEverything } from '../screens.ts';

/** Every list, feed and metric of a farm with many builders is read, while nothing is being built. */
export const input: Input = {
  size: 2000,
  unit: 'builders',
  async run(farm, size, measure) {
    await farm.start(farmOf(size));
    for (const builder of ['b0', 'b1']) await farm.build(builder);
    const { token } = await farm.addUser('reader', 'view');
    await measure(() => readEverything(farm, token));
    assert.equal((await farm.list('/builders')).length, size);
  },
};
