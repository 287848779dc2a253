import { describe, expect, test } from 'vitest';
import type { PendingRequest } from '../model/buildset.ts';
import { valuesOf } from '../store/builds/builds.ts';
import { QueueHarness, farmOf } from './queue-harness.fixture.ts';

const oneSlot = { workers: { a: { type: 'local', maxBuilds: 1 } } };
const onCommit = (...builders: string[]) => ({ schedulers: { commits: { type: 'change', builders } } });

describe('order', () => {
  test('the oldest request starts first', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {}, y: {}, z: {} }, oneSlot));
    for (const builder of ['x', 'z', 'y']) harness.force(builder);
    expect(harness.waiting()).toEqual(['z: worker a is busy with x #1', 'y: worker a is busy with x #1']);
    harness.finish('x #1');
    expect(harness.running()).toEqual(['z #1']);
  });

  test('priorities add up to a head start in minutes, which a long wait outweighs', async () => {
    const harness = await QueueHarness.open(
      farmOf({ x: {}, old: {}, recent: {}, urgent: { priority: 2 } }, oneSlot),
    );
    harness.force('x');
    harness.force('old');
    harness.wait(60);
    harness.force('recent');
    harness.wait(150);
    harness.force('urgent', { priority: 1 });
    expect(harness.waiting().map((line) => line.split(':')[0])).toEqual(['old', 'urgent', 'recent']);
  });

  test('with steady commits, two builders on one worker take turns', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {}, y: {} }, { ...oneSlot, ...onCommit('x', 'y') }));
    const turns = Array.from({ length: 6 }, (_, index) => {
      for (const half of ['a', 'b']) {
        harness.wait(1);
        harness.commit(`r${index}${half}`);
      }
      const [label] = harness.running();
      harness.finish(label);
      return label;
    });
    expect(turns).toEqual(['x #1', 'y #1', 'x #2', 'y #2', 'x #3', 'y #3']);
  });
});

describe('workers', () => {
  test('a pool runs one build of a builder on each worker', async () => {
    const harness = await QueueHarness.open(farmOf({ x: { workers: ['a', 'b'], mergeRequests: false } }));
    for (let count = 0; count < 3; count++) harness.force('x');
    expect(['x #1', 'x #2'].map((label) => harness.build(label).worker)).toEqual(['a', 'b']);
    expect(harness.waiting()).toEqual(['x: worker a is still running x #1; worker b is still running x #2']);
  });

  test('builds that start together are spread over their pool', async () => {
    const pooled = { workers: ['a', 'b'] };
    const harness = await QueueHarness.open(farmOf({ w: pooled, x: pooled, y: pooled, z: pooled }));
    harness.force(['w', 'x', 'y', 'z']);
    expect(harness.running().map((label) => harness.build(label).worker)).toEqual(['a', 'b', 'a', 'b']);
  });

  test('a request waits for an offline worker, and starts when it returns', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {} }));
    harness.offline.add('a');
    harness.force('x');
    expect(harness.waiting()).toEqual(['x: worker a is offline']);
    harness.offline.clear();
    harness.dispatcher.wake();
    expect(harness.running()).toEqual(['x #1']);
  });

  test.for([
    ['the farm is paused', (harness: QueueHarness, on: boolean) => harness.pauses.pauseFarm(on)],
    ['builder x is paused', (harness: QueueHarness, on: boolean) => harness.pauses.pauseBuilder('x', on)],
    [
      'worker a is paused',
      (harness: QueueHarness, on: boolean) => harness.pauses.pauseWorker('a', on ? 'paused' : null),
    ],
    [
      'worker a is drained',
      (harness: QueueHarness, on: boolean) => harness.pauses.pauseWorker('a', on ? 'drained' : null),
    ],
  ] as const)('a request waits while %s, also after a restart', async ([reason, pause]) => {
    const harness = await QueueHarness.open(farmOf({ x: {} }));
    pause(harness, true);
    harness.force('x');
    harness.restart();
    expect(harness.waiting()).toEqual([`x: ${reason}`]);
    pause(harness, false);
    expect(harness.running()).toEqual(['x #1']);
  });
});

describe('merging', () => {
  test('commits that arrive during a build make one build of the newest, with all their changes', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {} }, onCommit('x')));
    for (const revision of ['r1', 'r2', 'r3']) harness.commit(revision);
    harness.finish('x #1');
    const build = harness.build('x #2');
    expect(build.revision).toBe('r3');
    const { changes } = harness.store;
    expect(changes.ofBuild(build.id).ids.map((id) => changes.get(id).revision)).toEqual(['r2', 'r3']);
    harness.finish('x #2', 'failure');
    expect(harness.sets().map(({ result }) => result)).toEqual(['success', 'failure', 'failure']);
  });

  test.for([
    ['nothing', 1, {}, {}, {}],
    ['only their reasons', 1, {}, { reason: 'one' }, { reason: 'two' }],
    ['the order of their properties', 1, {}, { properties: { a: 1, b: 2 } }, { properties: { b: 2, a: 1 } }],
    ['a property', 2, {}, { properties: { target: 'a' } }, { properties: { target: 'b' } }],
    ['their branches', 2, {}, { branch: 'one' }, { branch: 'two' }],
    ['their exact revisions', 2, {}, { revision: 'r1', exact: true }, { revision: 'r2', exact: true }],
    ['nothing, with merging off', 2, { mergeRequests: false }, {}, {}],
  ] as const)('requests that differ in %s make %i build(s)', async ([, builds, options, first, second]) => {
    const harness = await QueueHarness.open(farmOf({ x: options }));
    for (const fields of [{}, first, second]) harness.force('x', fields);
    harness.finish('x #1');
    harness.finish('x #2');
    expect(harness.running()).toHaveLength(builds - 1);
  });

  test("a plugin's function decides, and is not asked about the same pair again", async () => {
    const asked: string[] = [];
    const sameReason = (first: PendingRequest, second: PendingRequest): boolean => {
      asked.push(`${first.branch} ${second.branch}`);
      return first.reason === second.reason;
    };
    const harness = await QueueHarness.open(farmOf({ x: { mergeRequests: 'sameReason' } }), {
      functions: { sameReason },
    });
    harness.force('x');
    harness.force('x', { reason: 'one', branch: 'p' });
    harness.force('x', { reason: 'two', branch: 'q' });
    harness.force('x', { reason: 'one', branch: 'r' });
    harness.finish('x #1');
    harness.finish('x #2');
    expect(harness.build('x #2')).toMatchObject({ reason: 'one', branch: 'r' });
    expect(harness.build('x #3')).toMatchObject({ reason: 'two', branch: 'q' });
    expect(asked).toEqual(['p q', 'p r']);
  });

  test('when the first of a merged group is cancelled, the others still merge', async () => {
    const harness = await QueueHarness.open(farmOf({ x: { mergeRequests: 'always' } }), {
      functions: { always: () => true },
    });
    for (const reason of ['running', 'one', 'two', 'three']) harness.force('x', { reason });
    harness.queue.cancel(harness.store.requests.get(2));
    harness.finish('x #1');
    expect(harness.build('x #2').reason).toBe('two; three');
  });

  test('a function that throws merges nothing', async () => {
    const broken = (): never => {
      throw new Error('broken');
    };
    const harness = await QueueHarness.open(farmOf({ x: { mergeRequests: 'broken' } }), {
      functions: { broken },
    });
    for (let count = 0; count < 3; count++) harness.force('x');
    harness.finish('x #1');
    expect(harness.waiting()).toEqual(['x: worker a is still running x #2']);
  });

  test('a superseded commit merges into the newer one, whatever the function says', async () => {
    const config = farmOf({ x: { mergeRequests: 'never', cancelSuperseded: true } }, onCommit('x'));
    const harness = await QueueHarness.open(config, { functions: { never: () => false } });
    for (const revision of ['r1', 'r2', 'r3']) harness.commit(revision);
    harness.finish('x #1');
    expect(harness.build('x #2').revision).toBe('r3');
    expect(harness.waiting()).toEqual([]);
  });
});

describe('build sets', () => {
  test('a set reports its first failure at once, and the worst result at its finish', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {}, y: {}, z: {} }));
    harness.force(['x', 'y', 'z']);
    harness.finish('x #1', 'failure');
    const failedAt = harness.clock.now();
    harness.wait(5);
    harness.finish('y #1', 'failure');
    expect(harness.sets()).toMatchObject([{ failedAt, finishedAt: null, result: null }]);
    harness.finish('z #1', 'warnings');
    expect(harness.sets()).toMatchObject([{ failedAt, finishedAt: failedAt + 5000, result: 'failure' }]);
  });

  test('a queued request can be cancelled, and a started one cannot', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {} }));
    harness.force('x');
    harness.force('x');
    harness.queue.cancel(harness.store.requests.get(2));
    expect(() => harness.queue.cancel(harness.store.requests.get(1))).toThrow('has left the queue');
    harness.finish('x #1');
    expect(harness.sets().map(({ result }) => result)).toEqual(['success', 'cancelled']);
  });

  test('the requests of a builder that is removed are cancelled, as are later ones', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {}, y: {} }));
    harness.pauses.pauseFarm(true);
    harness.force('y');
    await harness.configure(farmOf({ x: {} }));
    harness.force('y');
    expect(harness.sets().map(({ result }) => result)).toEqual(['cancelled', 'cancelled']);
  });

  test('a lost build is tried again three times', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {} }));
    harness.force('x');
    for (const number of [1, 2, 3, 4]) harness.finish(`x #${number}`, 'retry');
    expect(harness.running()).toEqual([]);
    expect(harness.sets()).toMatchObject([{ result: 'retry' }]);
  });

  test('rebuilding the failed builders repeats their source and changes, and merges with no newer commit', async () => {
    const harness = await QueueHarness.open(farmOf({ x: {}, y: {} }, onCommit('x', 'y')));
    harness.commit('r1');
    harness.finish('x #1');
    expect(() => harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me')).toThrow(
      'No builder of build set 1 has failed',
    );
    harness.finish('y #1', 'failure');
    harness.pauses.pauseFarm(true);
    const again = harness.rebuilds.ofBuildset(harness.sets()[0], true, 'me');
    harness.commit('r2');
    harness.pauses.pauseFarm(false);
    expect(harness.build('y #2')).toMatchObject({ revision: 'r1', buildset: again });
    expect(harness.build('x #2').revision).toBe('r2');
    expect(harness.sets()[1]).toMatchObject({ changes: ['r1'], owner: 'me' });
  });
});

test('each level of properties overrides those before it, and is named as the source', async () => {
  const levels = ['farm', 'scheduler', 'worker', 'builder', 'force'];
  const from = (level: string) =>
    Object.fromEntries(levels.slice(levels.indexOf(level)).map((name) => [`last-${name}`, level]));
  const sections = {
    properties: from('farm'),
    workers: { a: { type: 'local', properties: from('worker') } },
  };
  const harness = await QueueHarness.open(farmOf({ x: { properties: from('builder') } }, sections));
  harness.force('x', {
    schedulerProperties: from('scheduler'),
    properties: { ...from('force'), buildername: 'y' },
  });

  const properties = harness.store.builds.properties(harness.build('x #1').id);
  for (const level of levels) expect(properties[`last-${level}`]).toEqual({ value: level, source: level });
  expect(valuesOf(properties)).toMatchObject({
    buildername: 'x',
    buildnumber: 1,
    workername: 'a',
    branch: '',
  });
});
