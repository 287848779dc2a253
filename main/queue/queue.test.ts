import { describe, expect, test } from 'vitest';
import type { PendingRequest } from '../model/buildset.ts';
import { valuesOf } from '../store/builds.ts';
import { Desk, farmOf } from './desk.fixture.ts';

const oneSlot = { workers: { a: { type: 'local', maxBuilds: 1 } } };
const onCommit = (...builders: string[]) => ({ schedulers: { commits: { type: 'change', builders } } });

describe('order', () => {
  test('the oldest request starts first', async () => {
    const desk = await Desk.open(farmOf({ x: {}, y: {}, z: {} }, oneSlot));
    for (const builder of ['x', 'z', 'y']) desk.force(builder);
    expect(desk.waiting()).toEqual(['z: worker a is busy with x #1', 'y: worker a is busy with x #1']);
    desk.finish('x #1');
    expect(desk.running()).toEqual(['z #1']);
  });

  test('priorities add up to a head start in minutes, which a long wait outweighs', async () => {
    const desk = await Desk.open(farmOf({ x: {}, old: {}, recent: {}, urgent: { priority: 2 } }, oneSlot));
    desk.force('x');
    desk.force('old');
    desk.wait(60);
    desk.force('recent');
    desk.wait(150);
    desk.force('urgent', { priority: 1 });
    expect(desk.waiting().map((line) => line.split(':')[0])).toEqual(['old', 'urgent', 'recent']);
  });

  test('with steady commits, two builders on one worker take turns', async () => {
    const desk = await Desk.open(farmOf({ x: {}, y: {} }, { ...oneSlot, ...onCommit('x', 'y') }));
    const turns = Array.from({ length: 6 }, (_, index) => {
      for (const half of ['a', 'b']) {
        desk.wait(1);
        desk.commit(`r${index}${half}`);
      }
      const [label] = desk.running();
      desk.finish(label);
      return label;
    });
    expect(turns).toEqual(['x #1', 'y #1', 'x #2', 'y #2', 'x #3', 'y #3']);
  });
});

describe('workers', () => {
  test('a pool runs one build of a builder on each worker', async () => {
    const desk = await Desk.open(farmOf({ x: { workers: ['a', 'b'], mergeRequests: false } }));
    for (let count = 0; count < 3; count++) desk.force('x');
    expect(['x #1', 'x #2'].map((label) => desk.build(label).worker)).toEqual(['a', 'b']);
    expect(desk.waiting()).toEqual(['x: worker a is still running x #1; worker b is still running x #2']);
  });

  test('builds that start together are spread over their pool', async () => {
    const pooled = { workers: ['a', 'b'] };
    const desk = await Desk.open(farmOf({ w: pooled, x: pooled, y: pooled, z: pooled }));
    desk.force(['w', 'x', 'y', 'z']);
    expect(desk.running().map((label) => desk.build(label).worker)).toEqual(['a', 'b', 'a', 'b']);
  });

  test('a request waits for an offline worker, and starts when it returns', async () => {
    const desk = await Desk.open(farmOf({ x: {} }));
    desk.offline.add('a');
    desk.force('x');
    expect(desk.waiting()).toEqual(['x: worker a is offline']);
    desk.offline.clear();
    desk.dispatcher.wake();
    expect(desk.running()).toEqual(['x #1']);
  });

  test.for([
    ['the farm is paused', (desk: Desk, on: boolean) => desk.holds.pauseFarm(on)],
    ['builder x is paused', (desk: Desk, on: boolean) => desk.holds.pauseBuilder('x', on)],
    ['worker a is paused', (desk: Desk, on: boolean) => desk.holds.holdWorker('a', on ? 'paused' : null)],
    ['worker a is drained', (desk: Desk, on: boolean) => desk.holds.holdWorker('a', on ? 'drained' : null)],
  ] as const)('a request waits while %s, also after a restart', async ([reason, hold]) => {
    const desk = await Desk.open(farmOf({ x: {} }));
    hold(desk, true);
    desk.force('x');
    desk.restart();
    expect(desk.waiting()).toEqual([`x: ${reason}`]);
    hold(desk, false);
    expect(desk.running()).toEqual(['x #1']);
  });
});

describe('merging', () => {
  test('commits that arrive during a build make one build of the newest, with all their changes', async () => {
    const desk = await Desk.open(farmOf({ x: {} }, onCommit('x')));
    for (const revision of ['r1', 'r2', 'r3']) desk.commit(revision);
    desk.finish('x #1');
    const build = desk.build('x #2');
    expect(build.revision).toBe('r3');
    const { changes } = desk.store;
    expect(changes.ofBuild(build.id).ids.map((id) => changes.get(id).revision)).toEqual(['r2', 'r3']);
    desk.finish('x #2', 'failure');
    expect(desk.sets().map(({ result }) => result)).toEqual(['success', 'failure', 'failure']);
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
    const desk = await Desk.open(farmOf({ x: options }));
    for (const fields of [{}, first, second]) desk.force('x', fields);
    desk.finish('x #1');
    desk.finish('x #2');
    expect(desk.running()).toHaveLength(builds - 1);
  });

  test("a plugin's function decides, and is not asked about the same pair again", async () => {
    const asked: string[] = [];
    const sameReason = (first: PendingRequest, second: PendingRequest): boolean => {
      asked.push(`${first.branch} ${second.branch}`);
      return first.reason === second.reason;
    };
    const desk = await Desk.open(farmOf({ x: { mergeRequests: 'sameReason' } }), {
      functions: { sameReason },
    });
    desk.force('x');
    desk.force('x', { reason: 'one', branch: 'p' });
    desk.force('x', { reason: 'two', branch: 'q' });
    desk.force('x', { reason: 'one', branch: 'r' });
    desk.finish('x #1');
    desk.finish('x #2');
    expect(desk.build('x #2')).toMatchObject({ reason: 'one', branch: 'r' });
    expect(desk.build('x #3')).toMatchObject({ reason: 'two', branch: 'q' });
    expect(asked).toEqual(['p q', 'p r']);
  });

  test('when the first of a merged group is cancelled, the others still merge', async () => {
    const desk = await Desk.open(farmOf({ x: { mergeRequests: 'always' } }), {
      functions: { always: () => true },
    });
    for (const reason of ['running', 'one', 'two', 'three']) desk.force('x', { reason });
    desk.queue.cancel(desk.store.requests.get(2));
    desk.finish('x #1');
    expect(desk.build('x #2').reason).toBe('two; three');
  });

  test('a function that throws merges nothing', async () => {
    const broken = (): never => {
      throw new Error('broken');
    };
    const desk = await Desk.open(farmOf({ x: { mergeRequests: 'broken' } }), { functions: { broken } });
    for (let count = 0; count < 3; count++) desk.force('x');
    desk.finish('x #1');
    expect(desk.waiting()).toEqual(['x: worker a is still running x #2']);
  });

  test('a superseded commit merges into the newer one, whatever the function says', async () => {
    const config = farmOf({ x: { mergeRequests: 'never', cancelSuperseded: true } }, onCommit('x'));
    const desk = await Desk.open(config, { functions: { never: () => false } });
    for (const revision of ['r1', 'r2', 'r3']) desk.commit(revision);
    desk.finish('x #1');
    expect(desk.build('x #2').revision).toBe('r3');
    expect(desk.waiting()).toEqual([]);
  });
});

describe('build sets', () => {
  test('a set reports its first failure at once, and the worst result at its finish', async () => {
    const desk = await Desk.open(farmOf({ x: {}, y: {}, z: {} }));
    desk.force(['x', 'y', 'z']);
    desk.finish('x #1', 'failure');
    const failedAt = desk.clock.now();
    desk.wait(5);
    desk.finish('y #1', 'failure');
    expect(desk.sets()).toMatchObject([{ failedAt, finishedAt: null, result: null }]);
    desk.finish('z #1', 'warnings');
    expect(desk.sets()).toMatchObject([{ failedAt, finishedAt: failedAt + 5000, result: 'failure' }]);
  });

  test('a queued request can be cancelled, and a started one cannot', async () => {
    const desk = await Desk.open(farmOf({ x: {} }));
    desk.force('x');
    desk.force('x');
    desk.queue.cancel(desk.store.requests.get(2));
    expect(() => desk.queue.cancel(desk.store.requests.get(1))).toThrow('has left the queue');
    desk.finish('x #1');
    expect(desk.sets().map(({ result }) => result)).toEqual(['success', 'cancelled']);
  });

  test('the requests of a builder that is removed are cancelled, as are later ones', async () => {
    const desk = await Desk.open(farmOf({ x: {}, y: {} }));
    desk.holds.pauseFarm(true);
    desk.force('y');
    await desk.configure(farmOf({ x: {} }));
    desk.force('y');
    expect(desk.sets().map(({ result }) => result)).toEqual(['cancelled', 'cancelled']);
  });

  test('a lost build is tried again three times', async () => {
    const desk = await Desk.open(farmOf({ x: {} }));
    desk.force('x');
    for (const number of [1, 2, 3, 4]) desk.finish(`x #${number}`, 'retry');
    expect(desk.running()).toEqual([]);
    expect(desk.sets()).toMatchObject([{ result: 'retry' }]);
  });

  test('rebuilding the failed builders repeats their source and changes, and merges with no newer commit', async () => {
    const desk = await Desk.open(farmOf({ x: {}, y: {} }, onCommit('x', 'y')));
    desk.commit('r1');
    desk.finish('x #1');
    expect(() => desk.rebuilds.ofBuildset(desk.sets()[0], true, 'me')).toThrow(
      'No builder of build set 1 has failed',
    );
    desk.finish('y #1', 'failure');
    desk.holds.pauseFarm(true);
    const again = desk.rebuilds.ofBuildset(desk.sets()[0], true, 'me');
    desk.commit('r2');
    desk.holds.pauseFarm(false);
    expect(desk.build('y #2')).toMatchObject({ revision: 'r1', buildset: again });
    expect(desk.build('x #2').revision).toBe('r2');
    expect(desk.sets()[1]).toMatchObject({ changes: ['r1'], owner: 'me' });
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
  const desk = await Desk.open(farmOf({ x: { properties: from('builder') } }, sections));
  desk.force('x', {
    schedulerProperties: from('scheduler'),
    properties: { ...from('force'), buildername: 'y' },
  });

  const properties = desk.store.builds.properties(desk.build('x #1').id);
  for (const level of levels) expect(properties[`last-${level}`]).toEqual({ value: level, source: level });
  expect(valuesOf(properties)).toMatchObject({
    buildername: 'x',
    buildnumber: 1,
    workername: 'a',
    branch: '',
  });
});
