import { expect, test } from 'vitest';
import { QueueHarness, farmOf } from './queue-harness.fixture.ts';

const workers = { a: { type: 'local', allowUntrusted: true }, b: { type: 'local' } };

test.each([true, 'always'])(
  'with mergeRequests %s, trusted and untrusted requests stay apart',
  async (mergeRequests) => {
    const harness = await QueueHarness.open(farmOf({ x: { mergeRequests } }, { workers }), {
      functions: { always: () => true },
    });
    for (const untrusted of [false, true, false, true, false]) harness.force('x', { untrusted });
    const served = [1, 2].map((number) => {
      harness.finish(`x #${number}`);
      const { id } = harness.build(`x #${number + 1}`);
      return [
        harness.store.builds.definition(id).builddir,
        harness.store.requests.ofBuild(id).map(({ buildset }) => buildset),
      ];
    });
    expect(served).toEqual([
      ['.untrusted/x', [2, 4]],
      ['x', [3, 5]],
    ]);
  },
);

test('dependents and rebuilds of an untrusted set are untrusted', async () => {
  const schedulers = {
    first: { type: 'triggerable', builders: ['x'] },
    second: { type: 'dependent', upstream: 'first', builders: ['y'] },
  };
  const harness = await QueueHarness.open(farmOf({ x: {}, y: {} }, { workers, schedulers }));
  harness.force('x', { scheduler: 'first', untrusted: true });
  harness.finish('x #1');
  harness.rebuilds.ofBuild(harness.build('y #1'), 'tester');
  expect(harness.sets().map(({ trust }) => trust)).toEqual(['untrusted', 'untrusted', 'untrusted']);
});

test('an untrusted build waits for a worker that allows it, and is refused if there is none', async () => {
  const harness = await QueueHarness.open(
    farmOf({ x: { workers: ['b', 'a'] }, y: { workers: ['b'] } }, { workers }),
  );
  harness.offline.add('a');
  harness.force(['x', 'y'], { untrusted: true });
  expect(harness.running()).toEqual([]);
  expect(harness.build('y #1')).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('allowUntrusted'),
  });
  harness.offline.clear();
  harness.dispatcher.wake();
  expect(harness.build('x #1').worker).toBe('a');
});
