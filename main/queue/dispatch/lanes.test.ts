import fc from 'fast-check';
import { expect, test } from 'vitest';
import { QueueHarness, farmOf } from '../queue-harness.fixture.ts';

const BUILDERS = ['x', 'y', 'z'];

const lockUse = fc.record({
  lock: fc.constantFrom('db', 'cpu'),
  mode: fc.constantFrom('counting', 'counting', 'exclusive'),
});
const builder = fc.record({
  workers: fc.subarray(['a', 'b'], { minLength: 1 }),
  locks: fc.uniqueArray(lockUse, { selector: ({ lock }) => lock }),
});
const move = fc.record({
  kind: fc.constantFrom('force', 'force', 'force', 'finish', 'retry', 'cancel'),
  pick: fc.nat(20),
});

/** A lock that is named by a template gives each request a lane of its own, so the arbiter sees them all. */
function openDesk(builders, isTemplated: boolean): Promise<QueueHarness> {
  const described = builders.map(({ workers, locks }, at) => {
    const uses = locks.map(({ lock, mode }) => ({ lock: isTemplated ? `%(none:-${lock})s` : lock, mode }));
    return [BUILDERS[at], { workers, mergeRequests: false, locks: uses }];
  });
  const locks = { db: { maxCount: 3 }, cpu: { scope: 'worker', maxCount: 2 } };
  return QueueHarness.open(farmOf(Object.fromEntries(described), { locks }));
}

/** The pause takes all places away, since a request earns one only at the front. So single rounds are compared. */
function play(harness: QueueHarness, { kind, pick }) {
  harness.pauses.pauseFarm(true);
  const [running, queued] = [harness.running(), harness.store.requests.waiting()];
  if (kind === 'force') for (let n = 0; n < 3; n++) harness.force(BUILDERS[pick % BUILDERS.length]);
  else if (kind === 'cancel' && queued.length > 0) harness.queue.cancel(queued[pick % queued.length]);
  else if (running.length > 0)
    harness.finish(running[pick % running.length], kind === 'retry' ? 'retry' : 'success');
  harness.pauses.pauseFarm(false);
  const line = harness.dispatcher.flush();
  const order = line.firstRequests(Infinity);
  return {
    started: harness.store.builds.running().map(({ buildset, worker }) => [buildset, worker]),
    order,
    reasons: order.map((id) => line.ofRequest(id).reasons()),
  };
}

test('in a round, the fronts of the lanes decide what the whole queue would, and every request is given a true reason', async () => {
  const builders = fc.array(builder, { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(
    builders,
    fc.array(move, { minLength: 30, maxLength: 40 }),
    async (farm, moves) => {
      const [fronts, whole] = [await openDesk(farm, false), await openDesk(farm, true)];
      for (const each of moves) {
        const [{ reasons, ...decided }, expected] = [play(fronts, each), play(whole, each)];
        expect(expected).toMatchObject(decided);
        const isTrue = (given: string[], at: number) =>
          given.length > 0 && given.every((it) => expected.reasons[at].includes(it));
        expect(reasons.filter((given, at) => !isTrue(given, at))).toEqual([]);
      }
    },
  );
  await fc.assert(property, { numRuns: 25, endOnFailure: true });
});

test('the arbiter sees a few requests of a long queue, and all of them are listed and counted', async () => {
  const db = { locks: ['db'], mergeRequests: false };
  const harness = await QueueHarness.open(
    farmOf({ x: db, y: { ...db, workers: ['b'] } }, { locks: { db: {} } }),
  );
  harness.pauses.pauseFarm(true);
  for (let n = 0; n < 200; n++) harness.force('x');
  const urgent = harness.force('y', { priority: 100 });
  expect(harness.dispatcher.flush().batches.size).toBe(2);
  expect(harness.waiting()).toEqual(['y: the farm is paused', ...Array(200).fill('x: the farm is paused')]);

  harness.pauses.pauseFarm(false);
  expect(harness.build('y #1').buildset).toBe(urgent);
  expect(harness.dispatcher.flush().batches.size).toBeLessThan(5);
  expect(harness.dispatcher.flush().firstRequests(3)).toEqual([1, 2, 3]);
  expect(harness.dispatcher.flush().countWaiters('db')).toBe(200);
  expect(harness.dispatcher.flush().firstWaiters('db', 20)).toHaveLength(20);
});

/** A lock that every request takes none of gives each a pool of its own, so the arbiter sees them all. */
function openCrowd(pools: string[][], isSeenWhole: boolean): Promise<QueueHarness> {
  const locks = isSeenWhole ? [{ lock: 'db', count: '%(none:-0)s' }] : [];
  const builders = pools.map((workers, at) => [`b${at}`, { workers, mergeRequests: false, locks }]);
  const workers = { a: { type: 'local', maxBuilds: 1 }, b: { type: 'local', maxBuilds: 2 } };
  return QueueHarness.open(farmOf(Object.fromEntries(builders), { workers, locks: { db: {} } }));
}

test('the first of many builders that wait for the same workers decide what all would, and the others get their reasons', async () => {
  const pools = fc.array(fc.constantFrom(['a'], ['a', 'b']), { minLength: 30, maxLength: 30 });
  const moves = fc.array(
    fc.record({ kind: fc.constantFrom('force', 'finish', 'finish', 'pause'), pick: fc.nat(29) }),
    { minLength: 20, maxLength: 20 },
  );
  const property = fc.asyncProperty(pools, moves, async (pools, moves) => {
    const both = [await openCrowd(pools, false), await openCrowd(pools, true)];
    for (const harness of both) {
      harness.pauses.pauseFarm(true);
      pools.forEach((_, at) => harness.force(`b${at}`));
      harness.pauses.pauseFarm(false);
    }
    expect(both[0].dispatcher.flush().batches.size).toBeLessThan(15);
    for (const { kind, pick } of moves) {
      const [front, whole] = both.map((harness) => {
        const running = harness.running();
        if (kind === 'force') harness.force(`b${pick}`, { priority: pick % 3 });
        else if (kind === 'pause') harness.pauses.pauseBuilder(`b${pick}`, true);
        else if (running.length > 0) harness.finish(running[pick % running.length], 'success');
        return { waiting: harness.waiting(), running: harness.running() };
      });
      expect(front).toEqual(whole);
    }
  });
  await fc.assert(property, { numRuns: 5, endOnFailure: true });
});
