import { expect, test } from 'vitest';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';

const schedulers = {
  tests: { type: 'change', builders: ['x', 'y'] },
  package: { type: 'dependent', upstream: 'tests', builders: ['pack'] },
};
const open = (): Promise<QueueHarness> =>
  QueueHarness.open(farmOf({ x: {}, y: {}, pack: {} }, { schedulers }));

test('it builds what upstream built once all have passed, even across a restart', async () => {
  const harness = await open();
  harness.commit('r1');
  harness.finish('x #1', 'warnings');
  harness.restart();
  expect(harness.sets('package')).toEqual([]);
  harness.finish('y #1');
  expect(harness.sets('package')).toMatchObject([{ revision: 'r1', changes: ['r1'], sameSourceAs: 1 }]);
});

test.for(['failure', 'exception', 'cancelled'] as const)('it does not fire after %s', async (result) => {
  const harness = await open();
  harness.commit('r1');
  harness.finish('x #1', result);
  harness.finish('y #1');
  expect(harness.sets('package')).toEqual([]);
});

test('it does not fire for a revision that one builder skipped by merging', async () => {
  const harness = await open();
  harness.pauses.pauseBuilder('y', true);
  harness.commit('r1');
  harness.commit('r2');
  harness.pauses.pauseBuilder('y', false);
  for (const label of ['x #1', 'y #1', 'x #2']) harness.finish(label);
  expect(harness.sets('package')).toMatchObject([{ revision: 'r2', changes: ['r1', 'r2'] }]);
});

test('sets that all builders merged fire it once', async () => {
  const harness = await open();
  harness.pauses.pauseFarm(true);
  harness.commit('r1');
  harness.commit('r2');
  harness.pauses.pauseFarm(false);
  for (const label of ['x #1', 'y #1']) harness.finish(label);
  expect(harness.sets('package')).toMatchObject([{ revision: 'r2' }]);
});

test('a rebuild fires it only when that makes every builder pass for the first time', async () => {
  const harness = await open();
  const rebuild = (builder: string, number: number): number => {
    harness.rebuilds.ofBuild(harness.build(`${builder} #${number}`), 'me');
    harness.finish(`${builder} #${number + 1}`);
    return harness.sets('package').length;
  };
  harness.commit('r1');
  harness.finish('x #1');
  harness.finish('y #1', 'failure');
  expect([rebuild('x', 1), rebuild('y', 1), rebuild('y', 2)]).toEqual([0, 1, 1]);
});

test.for([
  { onlyNewest: false, branch: 'main', built: ['r2', 'r1'] },
  { onlyNewest: true, branch: 'main', built: ['r2'] },
  { onlyNewest: true, branch: 'release', built: ['r2', 'r1'] },
])(
  'with onlyNewest $onlyNewest, a revision that passes after a newer one on $branch gives $built',
  async ({ onlyNewest, branch, built }) => {
    const tests = { type: 'change', branches: ['*'], builders: ['x'] };
    const both = { tests, package: { ...schedulers.package, onlyNewest } };
    const harness = await QueueHarness.open(farmOf({ x: {}, pack: {} }, { schedulers: both }));
    harness.commit('r1', { branch: 'main' });
    harness.finish('x #1', 'failure');
    harness.commit('r2', { branch });
    harness.finish('x #2');
    harness.restart();
    harness.rebuilds.ofBuild(harness.build('x #1'), 'me');
    harness.finish('x #3');
    expect(harness.sets('package').map(({ revision }) => revision)).toEqual(built);
  },
);

test('schedulers that depend on each other in a circle are refused', async () => {
  const after = (upstream: string) => ({ type: 'dependent', upstream, builders: ['x'] });
  const config = farmOf({ x: {} }, { schedulers: { one: after('two'), two: after('one') } });
  await expect(QueueHarness.open(config)).rejects.toThrow('one → two → one is a circle');
});
