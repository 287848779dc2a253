import { describe, expect, test } from 'vitest';
import { valuesOf } from '../store/builds/builds.ts';
import { stateOf } from '../store/queue/requests.ts';
import { QueueHarness, farmOf } from './queue-harness.fixture.ts';

const PIPELINE = { lint: {}, test: {}, pack: { needs: ['lint', 'test'] }, ship: { needs: 'pack' } };

const requestsOf = (harness, set) => harness.store.requests.ofBuildset(set);
const planOf = (harness, set) =>
  Object.fromEntries(
    requestsOf(harness, set).map((request) => [request.builder, request.result ?? stateOf(request)]),
  );
const propertiesOf = (harness, label) => valuesOf(harness.store.builds.properties(harness.build(label).id));

function finishAll(harness, ...labels) {
  for (const label of labels) harness.finish(label);
}

test('a builder starts once all that it needs have passed, across restarts', async () => {
  const harness = await QueueHarness.open(farmOf(PIPELINE));
  const set = harness.force('ship');
  expect(planOf(harness, set)).toEqual({
    lint: 'building',
    test: 'building',
    pack: 'blocked',
    ship: 'blocked',
  });
  harness.finish('lint #1', 'warnings');
  harness.restart();
  expect(harness.running()).toEqual(['test #1']);
  harness.finish('test #1');
  harness.restart();
  finishAll(harness, 'pack #1', 'ship #1');
  expect(harness.sets()[0].result).toBe('warnings');
});

test.each(['failure', 'exception', 'cancelled'])(
  'after a need ends as %s, all behind it are skipped',
  async (result) => {
    const harness = await QueueHarness.open(farmOf(PIPELINE));
    const set = harness.force('ship');
    harness.finish('lint #1', result);
    expect(planOf(harness, set)).toEqual({
      lint: result,
      test: 'building',
      pack: 'skipped',
      ship: 'skipped',
    });
    harness.finish('test #1');
    expect(harness.sets()[0].result).toBe(result);
  },
);

test('a need that is retried keeps the others waiting', async () => {
  const harness = await QueueHarness.open(farmOf(PIPELINE));
  harness.force('pack');
  harness.finish('lint #1');
  harness.finish('test #1', 'retry');
  expect(harness.running()).toEqual(['test #2']);
  harness.finish('test #2');
  expect(harness.running()).toEqual(['pack #1']);
});

test("a blocked request holds no worker, and no place in a lock's line", async () => {
  const locks = [{ lock: 'db', mode: 'exclusive' }];
  const harness = await QueueHarness.open(
    farmOf({ test: {}, pack: { needs: 'test', locks }, other: { locks } }, { locks: { db: {} } }),
  );
  harness.force('pack');
  harness.force('other');
  expect([harness.running(), harness.waiting()]).toEqual([['test #1', 'other #1'], []]);
});

test('a blocked request can be cancelled, or lose its builder, and those behind it are skipped', async () => {
  const harness = await QueueHarness.open(farmOf(PIPELINE));
  const [first, second] = [harness.force('ship'), harness.force('ship', { branch: 'topic' })];
  harness.queue.cancel(requestsOf(harness, first)[2]);
  await harness.configure(farmOf({ lint: {}, test: {}, ship: {} }));
  for (const set of [first, second])
    expect(planOf(harness, set)).toMatchObject({ pack: 'cancelled', ship: 'skipped' });
});

test('a plan stays as it was made, whatever is reloaded', async () => {
  const harness = await QueueHarness.open(farmOf(PIPELINE));
  harness.force('pack');
  await harness.configure(farmOf({ ...PIPELINE, pack: {} }));
  expect(harness.running()).toEqual(['lint #1', 'test #1']);
  finishAll(harness, 'lint #1', 'test #1', 'pack #1');
  const again = harness.rebuilds.ofBuildset(harness.sets()[0], false, 'me');
  expect(planOf(harness, again)).toEqual({ lint: 'queued', test: 'queued', pack: 'blocked' });
});

test('a definition that came with its request outlives a reload, a restart, a retry and a rebuild', async () => {
  const harness = await QueueHarness.open(farmOf({ lint: {} }));
  const definition = {
    ...harness.configuration.farm.builders.get('lint'),
    name: 'own',
    builddir: 'own',
    needs: ['lint'],
  };
  harness.force('own', { definitions: new Map([['own', definition]]) });
  await harness.configure(farmOf({ lint: {}, other: {} }));
  harness.restart();
  harness.finish('lint #1');
  harness.finish('own #1', 'retry');
  harness.finish('own #2', 'failure');
  harness.rebuilds.ofBuild(harness.build('own #2'), 'me');
  expect(harness.store.builds.definition(harness.build('own #3').id)).toEqual(definition);
});

test("an untrusted request's own definition can lower its priority, but not raise it", async () => {
  const harness = await QueueHarness.open(farmOf({ lint: {} }));
  const priorityOf = (priority: number, untrusted: boolean) => {
    const definition = { ...harness.configuration.farm.builders.get('lint'), name: 'own', priority };
    const definitions = new Map([['own', definition]]);
    const buildset = harness.queue.submit({ builders: ['own'], reason: '', definitions, untrusted });
    return harness.store.requests.ofBuildset(buildset)[0].priority;
  };
  expect([priorityOf(5, false), priorityOf(5, true), priorityOf(-5, true)]).toEqual([5, 0, -5]);
});

describe('properties', () => {
  test('only the outputs of a direct need are handed on, and a lock can depend on one', async () => {
    const harness = await QueueHarness.open(
      farmOf(
        {
          first: { outputs: 'early', properties: { early: 1 } },
          pack: { needs: 'first', outputs: ['site', 'branch'], properties: { site: 'east', kept: 'mine' } },
          ship: { needs: 'pack', locks: ['%(site)s'], properties: { site: 'none' } },
        },
        { locks: { east: {} } },
      ),
    );
    harness.force('ship');
    finishAll(harness, 'first #1', 'pack #1');
    const properties = harness.store.builds.properties(harness.build('ship #1').id);
    expect(properties).toMatchObject({
      site: { value: 'east', source: 'output of pack #1' },
      branch: { source: 'build' },
    });
    expect(Object.keys(properties).filter((name) => ['early', 'kept'].includes(name))).toEqual([]);
  });

  test('a force reaches the builders that it needs, but overrides only their parameters', async () => {
    const harness = await QueueHarness.open(
      farmOf({
        make: { properties: { compiler: 'cc' }, parameters: { level: { default: '1' } } },
        ship: { needs: 'make', properties: { compiler: 'cc' } },
      }),
    );
    harness.force('ship', { properties: { compiler: 'other', level: '2', note: 'hello' } });
    harness.finish('make #1');
    expect(propertiesOf(harness, 'make #1')).toMatchObject({ compiler: 'cc', level: '2', note: 'hello' });
    expect(propertiesOf(harness, 'ship #1')).toMatchObject({ compiler: 'other' });
  });
});

describe('merging', () => {
  const schedulers = (builders) => ({
    schedulers: { push: { type: 'change', treeStableTimer: 0, builders } },
  });
  const revisions = (harness, builder) =>
    harness.store.builds.ofBuilder(builder, { before: 100, limit: 100 }).map(({ revision }) => revision);

  test('a burst of commits becomes one graph, whose builds have all their changes', async () => {
    const harness = await QueueHarness.open(farmOf(PIPELINE, schedulers('ship')));
    harness.pauses.pauseFarm(true);
    for (const revision of ['a', 'b', 'c']) harness.commit(revision);
    harness.pauses.pauseFarm(false);
    finishAll(harness, 'lint #1', 'test #1', 'pack #1', 'ship #1');
    expect(harness.sets().map(({ result }) => result)).toEqual(['success', 'success', 'success']);
    expect(revisions(harness, 'ship')).toEqual(['c']);
    expect(harness.store.changes.ofBuild(harness.build('ship #1').id).ids).toHaveLength(3);
  });

  test('once one need is built from a newer commit, the older is not packed with its files', async () => {
    const harness = await QueueHarness.open(farmOf(PIPELINE, schedulers('pack')));
    harness.pauses.pauseBuilder('test', true);
    harness.commit('a');
    harness.finish('lint #1');
    harness.commit('b');
    harness.pauses.pauseBuilder('test', false);
    harness.finish('test #1');
    expect(harness.running()).toEqual(['lint #2']);
    finishAll(harness, 'lint #2', 'pack #1');
    expect([revisions(harness, 'pack'), planOf(harness, 1).pack]).toEqual([['b'], 'success']);
  });

  test('a builder that builds every commit has its needs built for every commit', async () => {
    const harness = await QueueHarness.open(
      farmOf({ test: {}, pack: { needs: 'test', mergeRequests: false } }, schedulers('pack')),
    );
    harness.pauses.pauseFarm(true);
    for (const revision of ['a', 'b']) harness.commit(revision);
    harness.pauses.pauseFarm(false);
    finishAll(harness, 'test #1', 'test #2');
    expect(revisions(harness, 'test')).toEqual(['b', 'a']);
  });

  test('a superseded build does not start again while the newer request is blocked', async () => {
    const harness = await QueueHarness.open(
      farmOf({ test: {}, pack: { needs: 'test' }, ship: { needs: 'pack' } }, schedulers('ship')),
    );
    harness.commit('a');
    harness.finish('test #1');
    harness.commit('b');
    expect(harness.queue.takeBack(harness.build('pack #1'), harness.sets()[1])).toBe(true);
    harness.finish('pack #1', 'cancelled');
    expect(harness.running()).toEqual(['test #2']);
    finishAll(harness, 'test #2', 'pack #2', 'ship #1');
    expect(harness.sets().map(({ result }) => result)).toEqual(['success', 'success']);
  });
});

test('a set whose builders were skipped by a failure in a newer set has not passed', async () => {
  const harness = await QueueHarness.open(farmOf(PIPELINE));
  harness.pauses.pauseBuilder('test', true);
  harness.force('pack');
  harness.finish('lint #1');
  harness.force('pack');
  harness.pauses.pauseBuilder('test', false);
  harness.finish('test #1');
  harness.finish('lint #2', 'failure');
  expect(harness.sets().map(({ result }) => result)).toEqual(['cancelled', 'failure']);
});

describe('a rebuild of a rebuild', () => {
  async function shippedTwice() {
    const harness = await QueueHarness.open(farmOf(PIPELINE));
    harness.force('ship');
    finishAll(harness, 'lint #1', 'test #1', 'pack #1', 'ship #1');
    harness.rebuilds.ofBuild(harness.build('ship #1'), 'me');
    harness.finish('ship #2');
    return harness;
  }

  test('does not build what that reused', async () => {
    const harness = await shippedTwice();
    harness.rebuilds.ofBuildset(harness.sets()[1], false, 'me');
    expect(harness.running()).toEqual(['ship #3']);
  });

  test('has the whole graph of the first set', async () => {
    const harness = await shippedTwice();
    harness.store.history.deleteArtifacts(harness.build('pack #1').id);
    const set = harness.rebuilds.ofBuild(harness.build('ship #2'), 'me');
    expect(planOf(harness, set)).toEqual({
      lint: 'success',
      test: 'success',
      pack: 'queued',
      ship: 'blocked',
    });
  });
});

describe('a rebuild of the failed builders', () => {
  async function failedAtTest(builders = PIPELINE) {
    const harness = await QueueHarness.open(farmOf(builders));
    harness.force('ship');
    harness.finish('lint #1');
    harness.finish('test #1', 'failure');
    return harness;
  }

  test('keeps what passed, and goes on from there, again and again', async () => {
    const harness = await failedAtTest();
    harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me');
    harness.finish('test #2');
    harness.finish('pack #1', 'failure');
    const third = harness.rebuilds.ofBuildset(harness.sets()[1], true, 'me');
    finishAll(harness, 'pack #2', 'ship #1');
    expect(requestsOf(harness, third).map(({ reusedFrom }) => reusedFrom)).toEqual([
      harness.build('lint #1').id,
      harness.build('test #2').id,
      null,
      null,
    ]);
    expect(harness.sets()[2].result).toBe('success');
  });

  test('builds a need again if its artifacts have been deleted', async () => {
    const harness = await failedAtTest();
    harness.store.history.deleteArtifacts(harness.build('lint #1').id);
    harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me');
    expect(harness.running()).toEqual(['lint #2', 'test #2']);
  });

  test('does not go on past a failed need that has left farm.yaml', async () => {
    const harness = await failedAtTest();
    await harness.configure(
      farmOf({ lint: {}, tests: {}, pack: { needs: ['lint', 'tests'] }, ship: { needs: 'pack' } }),
    );
    expect(() => harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me')).toThrow(
      'This needs test, which farm.yaml',
    );
  });

  test('does not trigger a deployment again that nobody asked for', async () => {
    const harness = await failedAtTest();
    const lint = { steps: [{ type: 'trigger', schedulers: 'out' }] };
    const deploy = { steps: [{ command: 'post', sideEffects: true }] };
    await harness.configure(
      farmOf(
        { ...PIPELINE, lint, deploy },
        { schedulers: { out: { type: 'triggerable', builders: 'deploy' } } },
      ),
    );
    harness.store.history.deleteArtifacts(harness.build('lint #1').id);
    expect(() => harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me')).toThrow(
      'lint, which has side effects',
    );
  });

  test('does not repeat a side effect that nobody asked for', async () => {
    const harness = await failedAtTest({
      ...PIPELINE,
      lint: { steps: [{ command: 'post', sideEffects: true }] },
    });
    harness.store.history.deleteArtifacts(harness.build('lint #1').id);
    expect(() => harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me')).toThrow(
      'lint, which has side effects',
    );
  });
});
