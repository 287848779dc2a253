import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TestRepository } from '../../../support/git-repository.ts';
import { farmOf, type Input } from '../input.ts';

/** One poll finds new branches, each with a commit. One scheduler builds them at once, and one waits for quiet. */
export const input: Input = {
  size: 2000,
  unit: 'branches',
  async run(farm, size, measure) {
    const origin = await TestRepository.create(join(farm.folder, 'origin'));
    await origin.commit({ file: '' });
    await farm.start(`${farmOf(2)}
repositories: { origin: { type: git, url: ${origin.folder}, pollInterval: 0 } }
schedulers:
  eager: { type: change, builders: b0 }
  patient: { type: change, builders: b1, treeStableTimer: 5s }`);
    await farm.client.post('/farm/pause');
    await farm.client.post('/repositories/origin/poll');
    await origin.commitOnBranches(size);
    const setExists = (id: number) => farm.client.get(`/buildsets/${id}`).catch(() => false);
    await measure(async () => {
      await farm.client.post('/repositories/origin/poll');
      while (!(await setExists(2 * size))) await sleep(200);
    });
    assert.equal(await setExists(2 * size + 1), false);
  },
};
