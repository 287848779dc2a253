import assert from 'node:assert/strict';
import type { BuildsetView } from '../../../../main/model/views/builds/build.ts';
import { repeat } from '../../measure.ts';
import { farmOf, type Input } from '../input.ts';

/** Builders that each have a queued request are removed by a reload. */
export const input: Input = {
  size: 1000,
  unit: 'builders',
  async run(farm, size, measure) {
    await farm.start(farmOf(size + 1));
    await farm.client.post('/farm/pause');
    const sets = await repeat(size, (turn) => farm.force(`b${turn + 1}`));
    await measure(async () => {
      await farm.reconfigure(farmOf(1));
      await farm.finished(sets.at(-1));
    });
    for (const set of sets)
      assert.equal((await farm.client.get<BuildsetView>(`/buildsets/${set}`)).result, 'cancelled');
  },
};
