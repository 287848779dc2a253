import { describe, expect, test } from 'vitest';
import type { LockUse } from '../../model/farm.ts';
import { QueueHarness, farmOf } from '../queue-harness.fixture.ts';

const db = { locks: ['db'] };
const dbOnly = { locks: [{ lock: 'db', mode: 'exclusive' }] };
const withDb = (options: object = {}) => ({ locks: { db: options } });

/** Makes a build's first step ask for a lock, and tells how that is going. */
function want(harness: QueueHarness, label: string, use: Partial<LockUse> = {}): () => Promise<string> {
  const build = harness.build(label);
  const [step] = harness.store.steps.ofBuild(build.id);
  const locks: LockUse[] = [{ lock: 'db', mode: 'counting', count: 1, ...use }];
  let outcome: string | undefined;
  harness.stepLocks.acquire({ build, step, locks, properties: {} }, new AbortController().signal).then(
    () => (outcome = 'granted'),
    (error) => (outcome = error.message),
  );
  return async () => {
    harness.dispatcher.flush();
    await Promise.resolve();
    return outcome ?? harness.store.steps.get(step.id).text;
  };
}

/** Makes a build's first step wait for a build of a builder. */
function trigger(harness: QueueHarness, parent: string, builder: string): void {
  const [step] = harness.store.steps.ofBuild(harness.build(parent).id);
  harness.force(builder, { exact: true, parent: { step: step.id, waits: true } });
}

test('looking at the queue starts no build', async () => {
  const harness = await QueueHarness.open(farmOf({ x: {} }));
  harness.queue.submit({ builders: ['x'], reason: 'forced' });
  harness.dispatcher.line();
  const settled = harness.dispatcher.settled();
  expect(harness.store.builds.running()).toEqual([]);
  await settled;
  expect(harness.store.builds.running()).toHaveLength(1);
});

test('a long queue is read over several turns, and nothing starts before the most urgent request is known', async () => {
  const harness = await QueueHarness.open(farmOf({ x: { mergeRequests: false } }));
  for (let count = 0; count < 450; count++) harness.queue.submit({ builders: ['x'], reason: 'forced' });
  const urgent = harness.queue.submit({ builders: ['x'], reason: 'forced', priority: 1 });
  harness.dispatcher.flush();
  expect(harness.store.builds.running()).toEqual([]);
  expect(harness.build('x #1').buildset).toBe(urgent);
});

test('the requests of many removed builders are cancelled over several turns', async () => {
  const names = Array.from({ length: 250 }, (_, index) => `b${index}`);
  const harness = await QueueHarness.open(farmOf(Object.fromEntries(names.map((name) => [name, {}]))));
  harness.pauses.pauseFarm(true);
  harness.force(names);
  await harness.configure(farmOf({ x: {} }));
  expect(harness.store.requests.waiting()).toHaveLength(150);
  expect([harness.running(), harness.sets()[0].result]).toEqual([[], 'cancelled']);
});

test('a crowd of builds starts over several rounds, and those that are put off stay in the line', async () => {
  const names = Array.from({ length: 15 }, (_, index) => `b${index}`);
  const harness = await QueueHarness.open(farmOf(Object.fromEntries(names.map((name) => [name, {}]))));
  harness.queue.submit({ builders: names, reason: 'all' });
  const waiting = [1, 2, 3, 4].map(() => harness.dispatcher.flush().batches.size);
  expect(waiting).toEqual([11, 7, 3, 0]);
  expect(harness.running()).toEqual(names.map((name) => `${name} #1`));
});

describe('locks on builds', () => {
  test('of three that want a lock the second is cancelled, and the third starts only when the first ends', async () => {
    const harness = await QueueHarness.open(farmOf({ x: db, y: db, z: db }, withDb()));
    for (const builder of ['x', 'y', 'z']) harness.force(builder);
    harness.queue.cancel(harness.store.requests.get(2));
    expect(harness.waiting()).toEqual(['z: lock db, held by x #1']);
    harness.finish('x #1');
    expect(harness.running()).toEqual(['z #1']);
  });

  test('a changed maxCount applies to the lock that is held: holders stay, and a higher one wakes waiters', async () => {
    const config = (maxCount: number): string => farmOf({ x: db, y: db, z: db }, withDb({ maxCount }));
    const harness = await QueueHarness.open(config(1));
    harness.force(['x', 'y', 'z']);
    await harness.configure(config(2));
    expect(harness.running()).toEqual(['x #1', 'y #1']);
    await harness.configure(config(1));
    harness.finish('x #1');
    expect(harness.waiting()).toEqual(['z: lock db, held by y #1']);
  });

  test.for([
    ['master', 'worker', 'lock db on a'],
    ['worker', 'master', 'lock db'],
  ])('a held lock is still held when its scope changes from %s to %s', async ([before, after, name]) => {
    const harness = await QueueHarness.open(farmOf({ x: db, y: db }, withDb({ scope: before })));
    harness.force(['x', 'y']);
    await harness.configure(farmOf({ x: db, y: db }, withDb({ scope: after })));
    expect(harness.waiting()).toEqual([`y: ${name}, held by x #1`]);
  });

  test('counts are weighed, a small one does not pass a large one, and 0 holds nothing', async () => {
    const weigh = (count: number) => ({ locks: [{ lock: 'db', count }] });
    const builders = { two: weigh(2), three: weigh(3), one: weigh(1), none: weigh(0) };
    const harness = await QueueHarness.open(farmOf(builders, withDb({ maxCount: 3 })));
    for (const builder of Object.keys(builders)) harness.force(builder);
    expect(harness.waiting()).toEqual([
      'three: lock db, held by two #1',
      'one: lock db, behind a request for three',
    ]);
    harness.finish('two #1');
    expect(harness.running()).toEqual(['none #1', 'three #1']);
  });

  test("a lock's waiters are those that it keeps waiting, not all that will want it", async () => {
    const harness = await QueueHarness.open(farmOf({ x: db, y: dbOnly }, withDb({ maxCount: 2 })));
    harness.force('x');
    harness.force('x');
    const blocked = harness.force('y');
    const waiters = harness.dispatcher.flush().firstWaiters('db', Infinity);
    expect(waiters).toMatchObject([{ candidate: { batch: { lead: { buildset: { id: blocked } } } } }]);
  });

  test('a request whose worker is offline keeps nobody from a lock', async () => {
    const harness = await QueueHarness.open(
      farmOf({ x: db, y: { ...dbOnly, workers: ['b'] }, z: db }, withDb({ maxCount: 2 })),
    );
    harness.offline.add('b');
    for (const builder of ['x', 'y', 'z']) harness.force(builder);
    expect(harness.running()).toEqual(['x #1', 'z #1']);
  });

  test('the lock and the count may come from properties, and an empty name means none', async () => {
    const locks = [{ lock: '%(which:-)s', count: '%(share:-1)s' }];
    const harness = await QueueHarness.open(
      farmOf({ x: { locks }, y: { locks }, z: { locks } }, withDb({ maxCount: 4 })),
    );
    harness.force('x', { properties: { which: 'db', share: 4 } });
    harness.force('y', { properties: { which: 'db' } });
    harness.force('z');
    expect(harness.running()).toEqual(['x #1', 'z #1']);
  });

  test.for([
    [{ which: 'bd', share: 1 }, 'there is no lock "bd"'],
    [{ which: 'db', share: 5 }, 'A count of 5 can never fit the lock db'],
    [{ which: 'db', share: 'many' }, 'The count for the lock db is "many"'],
    [{ which: 'db' }, 'The property "share" is not set'],
  ] as const)('a request with %o becomes an exception that says why', async ([properties, text]) => {
    const harness = await QueueHarness.open(
      farmOf({ x: { locks: [{ lock: '%(which)s', count: '%(share)s' }] } }, withDb()),
    );
    harness.force('x', { properties });
    expect(harness.build('x #1')).toMatchObject({ result: 'exception', text: expect.stringContaining(text) });
  });

  test('a count that fits on one worker of the pool goes there', async () => {
    const builder = { workers: ['a', 'b'], locks: [{ lock: 'db', count: '%(share)s' }] };
    const harness = await QueueHarness.open(
      farmOf({ x: builder }, withDb({ scope: 'worker', maxCountForWorker: { b: 4 } })),
    );
    harness.force('x', { properties: { share: 3 } });
    expect(harness.build('x #1')).toMatchObject({ worker: 'b', result: null });
  });
});

describe('locks on steps', () => {
  test("a step says what it waits for, and has its build's priority", async () => {
    const harness = await QueueHarness.open(farmOf({ x: db, y: {}, z: { priority: 1 } }, withDb()));
    for (const builder of ['x', 'y', 'z']) harness.force(builder);
    const [y, z] = [want(harness, 'y #1'), want(harness, 'z #1')];
    expect(await y()).toBe('waiting for lock db, held by x #1');
    harness.finish('x #1');
    expect([await y(), await z()]).toEqual(['waiting for lock db, held by z #1', 'granted']);
  });

  test('a step whose worker is away takes no lock until it returns', async () => {
    const harness = await QueueHarness.open(farmOf({ x: { workers: ['b'] }, y: db }, withDb()));
    harness.force('x');
    harness.offline.add('b');
    const x = want(harness, 'x #1');
    harness.force('y');
    expect(await x()).toBe('waiting for worker b to return');
    harness.finish('y #1');
    harness.offline.clear();
    harness.dispatcher.wake();
    expect(await x()).toBe('granted');
  });

  test.for([
    ['removes its lock', {}],
    ['lowers the limit below its count', withDb({ maxCount: 2 })],
  ] as const)('a running build finishes though a reload %s', async ([, sections]) => {
    const harness = await QueueHarness.open(farmOf({ x: {} }, withDb({ maxCount: 3 })));
    harness.force('x');
    await harness.configure(farmOf({ x: {} }, sections));
    expect(await want(harness, 'x #1', { count: 3 })()).toBe('granted');
  });

  test('a deadlock is broken at the younger step, with a message that names the cycle', async () => {
    const harness = await QueueHarness.open(
      farmOf({ x: db, y: { locks: ['net'] } }, { locks: { db: {}, net: {} } }),
    );
    harness.force('x');
    harness.force('y');
    const [x, y] = [want(harness, 'x #1', { lock: 'net' }), want(harness, 'y #1')];
    expect(await y()).toBe(
      'Deadlock: x #1, step shell waits for lock net, held by y #1; y #1, step shell waits for lock db, ' +
        'held by x #1. Take these locks together, on the builder, or raise the limit.',
    );
    harness.finish('y #1', 'exception');
    expect(await x()).toBe('granted');
  });
});

describe('children', () => {
  test("a child passes a request that waits for its parent's lock", async () => {
    const harness = await QueueHarness.open(
      farmOf({ parent: db, writer: dbOnly, child: db }, withDb({ maxCount: 2 })),
    );
    harness.force('parent');
    harness.force('writer');
    trigger(harness, 'parent #1', 'child');
    expect(harness.running()).toEqual(['parent #1', 'child #1']);
  });

  test('a parent lends its one slot to one child at a time, and to nobody else', async () => {
    const workers = { a: { type: 'local', maxBuilds: 1 } };
    const harness = await QueueHarness.open(farmOf({ parent: {}, other: {}, x: {}, y: {} }, { workers }));
    harness.force('parent');
    harness.force('other');
    for (const child of ['x', 'y']) trigger(harness, 'parent #1', child);
    expect(harness.running()).toEqual(['parent #1', 'x #1']);
    harness.finish('x #1');
    expect(harness.running()).toEqual(['parent #1', 'y #1']);
  });

  test('no pause or drain holds back a child that a running build waits for', async () => {
    const harness = await QueueHarness.open(farmOf({ parent: {}, child: {} }));
    harness.force('parent');
    harness.pauses.pauseFarm(true);
    harness.pauses.pauseBuilder('child', true);
    harness.pauses.pauseWorker('a', 'drained');
    trigger(harness, 'parent #1', 'child');
    expect(harness.running()).toEqual(['parent #1', 'child #1']);
  });

  test('a child keeps off a paused worker if it has another', async () => {
    const harness = await QueueHarness.open(
      farmOf({ parent: { workers: ['b'] }, child: { workers: ['a', 'b'] } }),
    );
    harness.force('parent');
    harness.pauses.pauseWorker('a', 'paused');
    trigger(harness, 'parent #1', 'child');
    expect(harness.build('child #1').worker).toBe('b');
  });

  test('a child that could run on a worker that is away is not taken for a deadlock', async () => {
    const harness = await QueueHarness.open(
      farmOf({ parent: db, child: { ...db, workers: ['a', 'b'] } }, withDb({ scope: 'worker' })),
    );
    harness.offline.add('b');
    harness.force('parent');
    trigger(harness, 'parent #1', 'child');
    expect(harness.waiting()).toEqual(['child: lock db on a, held by parent #1; worker b is offline']);
  });

  test("a child that needs its parent's lock becomes an exception that names both", async () => {
    const harness = await QueueHarness.open(farmOf({ parent: db, child: db }, withDb()));
    harness.force('parent');
    trigger(harness, 'parent #1', 'child');
    expect(harness.build('child #1').text).toContain(
      'Deadlock: a request for child, awaited by parent #1, waits for lock db, held by parent #1.',
    );
  });
});
