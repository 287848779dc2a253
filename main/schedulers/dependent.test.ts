import { expect, test } from 'vitest';
import { Desk, farmOf } from '../queue/desk.fixture.ts';

const schedulers = {
  tests: { type: 'change', builders: ['x', 'y'] },
  package: { type: 'dependent', upstream: 'tests', builders: ['pack'] },
};
const open = (): Promise<Desk> => Desk.open(farmOf({ x: {}, y: {}, pack: {} }, { schedulers }));

test('it builds what upstream built once all have passed, even across a restart', async () => {
  const desk = await open();
  desk.commit('r1');
  desk.finish('x #1', 'warnings');
  desk.restart();
  expect(desk.sets('package')).toEqual([]);
  desk.finish('y #1');
  expect(desk.sets('package')).toMatchObject([{ revision: 'r1', changes: ['r1'], sameSourceAs: 1 }]);
});

test.for(['failure', 'exception', 'cancelled'] as const)('it does not fire after %s', async (result) => {
  const desk = await open();
  desk.commit('r1');
  desk.finish('x #1', result);
  desk.finish('y #1');
  expect(desk.sets('package')).toEqual([]);
});

test('it does not fire for a revision that one builder skipped by merging', async () => {
  const desk = await open();
  desk.holds.pauseBuilder('y', true);
  desk.commit('r1');
  desk.commit('r2');
  desk.holds.pauseBuilder('y', false);
  for (const label of ['x #1', 'y #1', 'x #2']) desk.finish(label);
  expect(desk.sets('package')).toMatchObject([{ revision: 'r2', changes: ['r1', 'r2'] }]);
});

test('sets that all builders merged fire it once', async () => {
  const desk = await open();
  desk.holds.pauseFarm(true);
  desk.commit('r1');
  desk.commit('r2');
  desk.holds.pauseFarm(false);
  for (const label of ['x #1', 'y #1']) desk.finish(label);
  expect(desk.sets('package')).toMatchObject([{ revision: 'r2' }]);
});

test('a rebuild fires it only when that makes every builder pass for the first time', async () => {
  const desk = await open();
  const rebuild = (builder: string, number: number): number => {
    desk.rebuilds.ofBuild(desk.build(`${builder} #${number}`), 'me');
    desk.finish(`${builder} #${number + 1}`);
    return desk.sets('package').length;
  };
  desk.commit('r1');
  desk.finish('x #1');
  desk.finish('y #1', 'failure');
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
    const desk = await Desk.open(farmOf({ x: {}, pack: {} }, { schedulers: both }));
    desk.commit('r1', { branch: 'main' });
    desk.finish('x #1', 'failure');
    desk.commit('r2', { branch });
    desk.finish('x #2');
    desk.restart();
    desk.rebuilds.ofBuild(desk.build('x #1'), 'me');
    desk.finish('x #3');
    expect(desk.sets('package').map(({ revision }) => revision)).toEqual(built);
  },
);

test('schedulers that depend on each other in a circle are refused', async () => {
  const after = (upstream: string) => ({ type: 'dependent', upstream, builders: ['x'] });
  const config = farmOf({ x: {} }, { schedulers: { one: after('two'), two: after('one') } });
  await expect(Desk.open(config)).rejects.toThrow('one → two → one is a circle');
});
