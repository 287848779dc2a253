import { expect, test } from 'vitest';
import type { Priority } from './prioritize.ts';
import { farmOf, QueueHarness } from './queue-harness.fixture.ts';

function move(harness: QueueHarness, name: string, priority: Priority): void {
  harness.queue.move(
    harness.store.requests.waiting().find(({ builder }) => builder === name),
    priority,
  );
}

/** Finishes the running builds, again and again, and gives those that ran together. */
function runAll(harness: QueueHarness): string[] {
  const rounds = [];
  for (let running; (running = harness.running()).length > 0;) {
    rounds.push(running.join(', '));
    for (const label of running) harness.finish(label);
  }
  return rounds;
}

async function queueOf(
  builders: Record<string, object>,
  order = Object.keys(builders),
): Promise<QueueHarness> {
  const harness = await QueueHarness.open(
    farmOf(builders, {
      workers: { a: { type: 'local', maxBuilds: 4 } },
      locks: { one: {}, db: { maxCount: 2 } },
    }),
  );
  for (const name of order) {
    harness.force(name);
    harness.wait(3600);
  }
  return harness;
}

const one = { locks: ['one'] };

test('a request that is moved first passes all others, however old or urgent, and stays so after a restart', async () => {
  const harness = await queueOf({ a: one, b: one, c: { ...one, priority: 500 }, d: one });
  move(harness, 'd', 'first');
  harness.restart();
  expect(runAll(harness)).toEqual(['a #1', 'd #1', 'c #1', 'b #1']);
});

test('a number is minutes of head start, and can also move a request back', async () => {
  const harness = await queueOf({ a: one, b: one, c: one, d: one });
  move(harness, 'b', -61);
  move(harness, 'd', 59);
  expect(runAll(harness)).toEqual(['a #1', 'c #1', 'b #1', 'd #1']);
});

test('a blocked request takes along what it needs', async () => {
  const builders = {
    a: one,
    b: one,
    lint: one,
    test: { ...one, needs: 'lint' },
    pack: { ...one, needs: 'test' },
  };
  const harness = await queueOf(builders, ['a', 'b', 'pack']);
  move(harness, 'pack', 'first');
  expect(runAll(harness)).toEqual(['a #1', 'lint #1', 'test #1', 'pack #1', 'b #1']);
});

test('a moved request waits for its lock, and later ones still cannot pass the one that it passed', async () => {
  const [shared, alone] = [{ locks: ['db'] }, { locks: [{ lock: 'db', mode: 'exclusive' }] }];
  const harness = await queueOf({ a: shared, b: alone, c: shared, d: alone });
  move(harness, 'd', 'first');
  expect(runAll(harness)).toEqual(['a #1', 'd #1', 'b #1', 'c #1']);
});

test('a request that has started cannot be moved', async () => {
  const harness = await queueOf({ a: one });
  expect(() => harness.queue.move(harness.store.requests.get(1), 'first')).toThrow('has left the queue');
});
