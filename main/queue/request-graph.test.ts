import { describe, expect, test } from 'vitest';
import { valuesOf } from '../store/builds.ts';
import { stateOf } from '../store/requests.ts';
import { Desk, farmOf } from './desk.fixture.ts';

const PIPELINE = { lint: {}, test: {}, pack: { needs: ['lint', 'test'] }, ship: { needs: 'pack' } };

const requestsOf = (desk, set) => desk.store.requests.ofBuildset(set);
const planOf = (desk, set) =>
  Object.fromEntries(
    requestsOf(desk, set).map((request) => [request.builder, request.result ?? stateOf(request)]),
  );
const propertiesOf = (desk, label) => valuesOf(desk.store.builds.properties(desk.build(label).id));

function finishAll(desk, ...labels) {
  for (const label of labels) desk.finish(label);
}

test('a builder starts once all that it needs have passed, across restarts', async () => {
  const desk = await Desk.open(farmOf(PIPELINE));
  const set = desk.force('ship');
  expect(planOf(desk, set)).toEqual({ lint: 'building', test: 'building', pack: 'blocked', ship: 'blocked' });
  desk.finish('lint #1', 'warnings');
  desk.restart();
  expect(desk.running()).toEqual(['test #1']);
  desk.finish('test #1');
  desk.restart();
  finishAll(desk, 'pack #1', 'ship #1');
  expect(desk.sets()[0].result).toBe('warnings');
});

test.each(['failure', 'exception', 'cancelled'])(
  'after a need ends as %s, all behind it are skipped',
  async (result) => {
    const desk = await Desk.open(farmOf(PIPELINE));
    const set = desk.force('ship');
    desk.finish('lint #1', result);
    expect(planOf(desk, set)).toEqual({ lint: result, test: 'building', pack: 'skipped', ship: 'skipped' });
    desk.finish('test #1');
    expect(desk.sets()[0].result).toBe(result);
  },
);

test('a need that is retried keeps the others waiting', async () => {
  const desk = await Desk.open(farmOf(PIPELINE));
  desk.force('pack');
  desk.finish('lint #1');
  desk.finish('test #1', 'retry');
  expect(desk.running()).toEqual(['test #2']);
  desk.finish('test #2');
  expect(desk.running()).toEqual(['pack #1']);
});

test("a blocked request holds no worker, and no place in a lock's line", async () => {
  const locks = [{ lock: 'db', mode: 'exclusive' }];
  const desk = await Desk.open(
    farmOf({ test: {}, pack: { needs: 'test', locks }, other: { locks } }, { locks: { db: {} } }),
  );
  desk.force('pack');
  desk.force('other');
  expect([desk.running(), desk.waiting()]).toEqual([['test #1', 'other #1'], []]);
});

test('a blocked request can be cancelled, or lose its builder, and those behind it are skipped', async () => {
  const desk = await Desk.open(farmOf(PIPELINE));
  const [first, second] = [desk.force('ship'), desk.force('ship', { branch: 'topic' })];
  desk.queue.cancel(requestsOf(desk, first)[2]);
  await desk.configure(farmOf({ lint: {}, test: {}, ship: {} }));
  for (const set of [first, second])
    expect(planOf(desk, set)).toMatchObject({ pack: 'cancelled', ship: 'skipped' });
});

test('a plan stays as it was made, whatever is reloaded', async () => {
  const desk = await Desk.open(farmOf(PIPELINE));
  desk.force('pack');
  await desk.configure(farmOf({ ...PIPELINE, pack: {} }));
  expect(desk.running()).toEqual(['lint #1', 'test #1']);
  finishAll(desk, 'lint #1', 'test #1', 'pack #1');
  const again = desk.rebuilds.ofBuildset(desk.sets()[0], false, 'me');
  expect(planOf(desk, again)).toEqual({ lint: 'queued', test: 'queued', pack: 'blocked' });
});

test('a definition that came with its request outlives a reload, a restart, a retry and a rebuild', async () => {
  const desk = await Desk.open(farmOf({ lint: {} }));
  const definition = {
    ...desk.configuration.farm.builders.get('lint'),
    name: 'own',
    builddir: 'own',
    needs: ['lint'],
  };
  desk.force('own', { definitions: new Map([['own', definition]]) });
  await desk.configure(farmOf({ lint: {}, other: {} }));
  desk.restart();
  desk.finish('lint #1');
  desk.finish('own #1', 'retry');
  desk.finish('own #2', 'failure');
  desk.rebuilds.ofBuild(desk.build('own #2'), 'me');
  expect(desk.store.builds.definition(desk.build('own #3').id)).toEqual(definition);
});

describe('properties', () => {
  test('only the outputs of a direct need are handed on, and a lock can depend on one', async () => {
    const desk = await Desk.open(
      farmOf(
        {
          first: { outputs: 'early', properties: { early: 1 } },
          pack: { needs: 'first', outputs: ['site', 'branch'], properties: { site: 'east', kept: 'mine' } },
          ship: { needs: 'pack', locks: ['%(site)s'], properties: { site: 'none' } },
        },
        { locks: { east: {} } },
      ),
    );
    desk.force('ship');
    finishAll(desk, 'first #1', 'pack #1');
    const properties = desk.store.builds.properties(desk.build('ship #1').id);
    expect(properties).toMatchObject({
      site: { value: 'east', source: 'output of pack #1' },
      branch: { source: 'build' },
    });
    expect(Object.keys(properties).filter((name) => ['early', 'kept'].includes(name))).toEqual([]);
  });

  test('a force reaches the builders that it needs, but overrides only their parameters', async () => {
    const desk = await Desk.open(
      farmOf({
        make: { properties: { compiler: 'cc' }, parameters: { level: { default: '1' } } },
        ship: { needs: 'make', properties: { compiler: 'cc' } },
      }),
    );
    desk.force('ship', { properties: { compiler: 'other', level: '2', note: 'hello' } });
    desk.finish('make #1');
    expect(propertiesOf(desk, 'make #1')).toMatchObject({ compiler: 'cc', level: '2', note: 'hello' });
    expect(propertiesOf(desk, 'ship #1')).toMatchObject({ compiler: 'other' });
  });
});

describe('merging', () => {
  const schedulers = (builders) => ({
    schedulers: { push: { type: 'change', treeStableTimer: 0, builders } },
  });
  const revisions = (desk, builder) =>
    desk.store.builds.ofBuilder(builder, { before: 100, limit: 100 }).map(({ revision }) => revision);

  test('a burst of commits becomes one graph, whose builds have all their changes', async () => {
    const desk = await Desk.open(farmOf(PIPELINE, schedulers('ship')));
    desk.holds.pauseFarm(true);
    for (const revision of ['a', 'b', 'c']) desk.commit(revision);
    desk.holds.pauseFarm(false);
    finishAll(desk, 'lint #1', 'test #1', 'pack #1', 'ship #1');
    expect(desk.sets().map(({ result }) => result)).toEqual(['success', 'success', 'success']);
    expect(revisions(desk, 'ship')).toEqual(['c']);
    expect(desk.store.changes.ofBuild(desk.build('ship #1').id).ids).toHaveLength(3);
  });

  test('once one need is built from a newer commit, the older is not packed with its files', async () => {
    const desk = await Desk.open(farmOf(PIPELINE, schedulers('pack')));
    desk.holds.pauseBuilder('test', true);
    desk.commit('a');
    desk.finish('lint #1');
    desk.commit('b');
    desk.holds.pauseBuilder('test', false);
    desk.finish('test #1');
    expect(desk.running()).toEqual(['lint #2']);
    finishAll(desk, 'lint #2', 'pack #1');
    expect([revisions(desk, 'pack'), planOf(desk, 1).pack]).toEqual([['b'], 'success']);
  });

  test('a builder that builds every commit has its needs built for every commit', async () => {
    const desk = await Desk.open(
      farmOf({ test: {}, pack: { needs: 'test', mergeRequests: false } }, schedulers('pack')),
    );
    desk.holds.pauseFarm(true);
    for (const revision of ['a', 'b']) desk.commit(revision);
    desk.holds.pauseFarm(false);
    finishAll(desk, 'test #1', 'test #2');
    expect(revisions(desk, 'test')).toEqual(['b', 'a']);
  });

  test('a superseded build does not start again while the newer request is blocked', async () => {
    const desk = await Desk.open(
      farmOf({ test: {}, pack: { needs: 'test' }, ship: { needs: 'pack' } }, schedulers('ship')),
    );
    desk.commit('a');
    desk.finish('test #1');
    desk.commit('b');
    expect(desk.queue.takeBack(desk.build('pack #1'), desk.sets()[1])).toBe(true);
    desk.finish('pack #1', 'cancelled');
    expect(desk.running()).toEqual(['test #2']);
    finishAll(desk, 'test #2', 'pack #2', 'ship #1');
    expect(desk.sets().map(({ result }) => result)).toEqual(['success', 'success']);
  });
});

describe('a rebuild of the failed builders', () => {
  async function failedAtTest(builders = PIPELINE) {
    const desk = await Desk.open(farmOf(builders));
    desk.force('ship');
    desk.finish('lint #1');
    desk.finish('test #1', 'failure');
    return desk;
  }

  test('keeps what passed, and goes on from there, again and again', async () => {
    const desk = await failedAtTest();
    desk.rebuilds.ofBuildset(desk.sets()[0], true, 'me');
    desk.finish('test #2');
    desk.finish('pack #1', 'failure');
    const third = desk.rebuilds.ofBuildset(desk.sets()[1], true, 'me');
    finishAll(desk, 'pack #2', 'ship #1');
    expect(requestsOf(desk, third).map(({ reusedFrom }) => reusedFrom)).toEqual([
      desk.build('lint #1').id,
      desk.build('test #2').id,
      null,
      null,
    ]);
    expect(desk.sets()[2].result).toBe('success');
  });

  test('builds a need again if its artifacts have been deleted', async () => {
    const desk = await failedAtTest();
    desk.store.history.deleteArtifacts(desk.build('lint #1').id);
    desk.rebuilds.ofBuildset(desk.sets()[0], true, 'me');
    expect(desk.running()).toEqual(['lint #2', 'test #2']);
  });

  test('does not repeat a side effect that nobody asked for', async () => {
    const desk = await failedAtTest({
      ...PIPELINE,
      lint: { steps: [{ command: 'post', sideEffects: true }] },
    });
    desk.store.history.deleteArtifacts(desk.build('lint #1').id);
    expect(() => desk.rebuilds.ofBuildset(desk.sets()[0], true, 'me')).toThrow(
      'lint, which has side effects',
    );
  });
});
