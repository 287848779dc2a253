import { expect, test } from 'vitest';
import type { Capacity } from '../../sdk/on-demand.ts';
import { QueueHarness, farmOf } from '../queue-harness.fixture.ts';

const onCloud = { workers: ['cloud'], mergeRequests: false };

/** `cloud` may have three instances. The test says which are online. */
async function open(builders: Record<string, object>, cloud: object = {}, sections: object = {}) {
  const workers = { a: { type: 'local' }, cloud: { type: 'docker', image: 'x', maxInstances: 3, ...cloud } };
  const harness = await QueueHarness.open(farmOf(builders, { workers, ...sections }));
  function bringOnline(count: number, changes: Partial<Capacity> = {}): void {
    const machines = Array.from({ length: count }, (_, index) => `cloud/${index + 1}`);
    const capacity = {
      machines,
      headroom: 3 - count,
      isComplete: count === 3,
      delay: 'starting an instance',
    };
    harness.capacities.set('cloud', { ...capacity, ...changes });
    harness.dispatcher.wake();
    harness.dispatcher.flush();
  }
  bringOnline(0);
  return { harness, bringOnline };
}

test('each waiting build asks for an instance, up to the limit, and says that it waits for one', async () => {
  const { harness } = await open({ one: onCloud });
  harness.force('one');
  expect(harness.demand).toEqual({ cloud: 1 });
  expect(harness.waiting()).toEqual(['one: worker cloud is starting an instance']);
  for (let count = 0; count < 4; count++) harness.force('one');
  expect(harness.demand).toEqual({ cloud: 3 });
});

test('a builder runs on several instances at once, and each build knows its own', async () => {
  const { harness, bringOnline } = await open({ one: onCloud });
  for (let count = 0; count < 3; count++) harness.force('one');
  bringOnline(2);
  expect(harness.demand).toEqual({ cloud: 1 });
  const build = harness.build('one #2');
  expect(build).toMatchObject({ worker: 'cloud', instance: 2 });
  expect(harness.store.builds.properties(build.id)).toMatchObject({
    workername: { value: 'cloud' },
    instance: { value: 2 },
  });
});

test('an instance is filled to maxBuilds before another is asked for', async () => {
  const { harness } = await open({ one: onCloud, two: onCloud, three: onCloud }, { maxBuilds: 2 });
  harness.force(['one', 'two']);
  expect(harness.demand).toEqual({ cloud: 1 });
  harness.force('three');
  expect(harness.demand).toEqual({ cloud: 2 });
});

test('a worker that is always there is used first', async () => {
  const { harness } = await open({ one: { ...onCloud, workers: ['cloud', 'a'] } });
  harness.force('one');
  expect([harness.build('one #1').worker, harness.demand]).toEqual(['a', {}]);
  harness.force('one');
  expect(harness.demand).toEqual({ cloud: 1 });
});

test('no instance is started for a build that a lock would keep waiting', async () => {
  const locked = { ...onCloud, locks: ['db'] };
  const { harness } = await open({ one: locked, local: { locks: ['db'] } }, {}, { locks: { db: {} } });
  harness.force('one');
  harness.force('one');
  expect(harness.demand).toEqual({ cloud: 1 });

  // Nor does a build that waits for an instance keep the lock from others.
  harness.force('local');
  expect([harness.running(), harness.demand]).toEqual([['local #1'], {}]);
  expect(harness.waiting()[0]).toBe('one: lock db, held by local #1');
});

test("a worker's lock is one on each instance, with that worker's limit", async () => {
  const locked = { ...onCloud, locks: ['cpu'] };
  const locks = { cpu: { scope: 'worker', maxCountForWorker: { cloud: 2 } } };
  const { harness, bringOnline } = await open(
    { one: locked, two: locked, three: locked },
    { maxBuilds: 9 },
    { locks },
  );
  harness.force(['one', 'two', 'three']);
  expect(harness.demand).toEqual({ cloud: 2 });
  bringOnline(1);
  expect(harness.waiting()).toEqual([
    'three: worker cloud is starting an instance; lock cpu on cloud/1, held by one #1, two #1',
  ]);
  bringOnline(2);
  expect(harness.build('three #1').instance).toBe(2);
});

test('a pause of the worker, the builder or the farm starts nothing', async () => {
  const { harness } = await open({ one: onCloud });
  harness.pauses.pauseWorker('cloud', 'paused');
  harness.force('one');
  expect([harness.waiting(), harness.demand]).toEqual([['one: worker cloud is paused'], {}]);
  harness.pauses.pauseWorker('cloud', null);
  harness.pauses.pauseFarm(true);
  expect([harness.waiting(), harness.demand]).toEqual([['one: the farm is paused'], {}]);
});

test('while one worker cannot start instances, the next of the pool is asked', async () => {
  const workers = { cloud: { type: 'docker', image: 'x' }, spare: { type: 'docker', image: 'x' } };
  const { harness, bringOnline } = await open({ one: { workers: ['cloud', 'spare'] } }, {}, { workers });
  harness.capacities.set('spare', { machines: [], headroom: 1, isComplete: false, delay: 'on standby' });
  harness.force('one');
  expect(harness.demand).toEqual({ cloud: 1 });
  bringOnline(0, { headroom: 0 });
  expect(harness.demand).toEqual({ spare: 1 });
});

test('a request that could fit on no instance fails without one', async () => {
  const locks = [{ lock: 'cpu', count: '%(cores)s' }];
  const { harness } = await open(
    { one: { ...onCloud, locks, properties: { cores: 5 } } },
    {},
    { locks: { cpu: {} } },
  );
  harness.force('one');
  expect([harness.build('one #1').result, harness.demand]).toEqual(['exception', {}]);
});
