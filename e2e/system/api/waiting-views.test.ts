import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';

const farm = await sharedFarm();
const held = gate(farm, 'held');
await farm.start(`
workers: { here: { type: local, baseDir: ${farm.folder}/work }, fast: { type: local, baseDir: ${farm.folder}/fast } }
locks: { db: {}, cores: { scope: worker, maxCountForWorker: { fast: 3 } } }
builders:
  holder: { workers: here, locks: [db], steps: [{ command: "${held.wait}" }] }
  crowd: { workers: here, locks: [db], matrix: { n: [${Array.from({ length: 23 }, (_, n) => n).join()}] }, steps: [{ command: "true" }] }
  merging: { workers: here, steps: [{ command: "true" }] }
  parent: { workers: here, steps: [{ type: trigger, schedulers: [children], waitForFinish: true }] }
  child: { workers: here, steps: [{ command: "true" }] }
schedulers:
  commits: { type: change, treeStableTimer: 0, builders: [merging] }
  children: { type: triggerable, builders: [child] }
`);

test('a change names its queued builders, and requests that will merge say so', async () => {
  await farm.client.post('/builders/merging/pause');
  for (const count of [1, 2]) {
    await farm.client.post('/changes', { who: 'dev', files: ['file'] });
    await farm.until(async () => (await farm.list('/queue')).length === count);
  }
  const queue = await farm.list('/queue');
  expect(queue.map(({ merge }) => merge)).toEqual(Array(2).fill({ first: queue[0].id, requests: 2 }));
  expect(await farm.list('/changes')).toMatchObject([{ queued: ['merging'] }, { queued: ['merging'] }]);

  await farm.client.post('/builders/merging/resume');
  await farm.buildWhen('merging', 1);
  expect(await farm.list('/changes')).toMatchObject([{ queued: [] }, { queued: [] }]);
});

test('a triggered build set names its parent', async () => {
  const set = await farm.finished(await farm.force('parent'));
  expect(set.parent).toBeNull();
  expect((await farm.finished(set.id + 1)).parent).toEqual({ builder: 'parent', number: 1 });
});

test("a lock gives each worker's limit, and counts the waiters that it does not list", async () => {
  await farm.force('holder');
  await farm.until(async () => (await farm.list('/locks'))[0].holders.length === 1);
  for (let n = 0; n < 23; n++) await farm.force(`crowd-${n}`);
  await farm.until(async () => (await farm.list('/locks'))[0].waiterCount === 23);
  expect((await farm.list('/locks'))[0].waiters).toHaveLength(20);

  const { stdout } = await farm.cli('locks');
  expect(stdout).toContain('; and 3 more');
  expect(stdout).toContain('1 at a time on each worker, but 3 on fast');
});
