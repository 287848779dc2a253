import { expect, test } from 'vitest';
import { Desk, farmOf } from './desk.fixture.ts';

const workers = { a: { type: 'local', allowUntrusted: true }, b: { type: 'local' } };

test.each([true, 'always'])(
  'with mergeRequests %s, trusted and untrusted requests stay apart',
  async (mergeRequests) => {
    const desk = await Desk.open(farmOf({ x: { mergeRequests } }, { workers }), {
      functions: { always: () => true },
    });
    for (const untrusted of [false, true, false, true, false]) desk.force('x', { untrusted });
    const served = [1, 2].map((number) => {
      desk.finish(`x #${number}`);
      const { id } = desk.build(`x #${number + 1}`);
      return [
        desk.store.builds.definition(id).builddir,
        desk.store.requests.ofBuild(id).map(({ buildset }) => buildset),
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
  const desk = await Desk.open(farmOf({ x: {}, y: {} }, { workers, schedulers }));
  desk.force('x', { scheduler: 'first', untrusted: true });
  desk.finish('x #1');
  desk.rebuilds.ofBuild(desk.build('y #1'), 'tester');
  expect(desk.sets().map(({ trust }) => trust)).toEqual(['untrusted', 'untrusted', 'untrusted']);
});

test('an untrusted build waits for a worker that allows it, and is refused if there is none', async () => {
  const desk = await Desk.open(farmOf({ x: { workers: ['b', 'a'] }, y: { workers: ['b'] } }, { workers }));
  desk.offline.add('a');
  desk.force(['x', 'y'], { untrusted: true });
  expect(desk.running()).toEqual([]);
  expect(desk.build('y #1')).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('allowUntrusted'),
  });
  desk.offline.clear();
  desk.dispatcher.wake();
  expect(desk.build('x #1').worker).toBe('a');
});
