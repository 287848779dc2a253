import { pino } from 'pino';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { systemClock } from '../concurrency/clock.ts';
import { emptyFarm } from '../config/reading/read-farm.ts';
import { Deferral, Rejection } from '../sdk/reporter.ts';
import { openStore } from '../store/store.ts';
import { MAX_PENDING, ReporterHost } from './reporter-host.ts';
import { finished } from './reports.fixture.ts';

const FILTER = { mode: 'all', builders: null, categories: null, branches: null, tries: false };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

/** Reporters `a` and `b`, which note each call and then do as `behave` says. */
function setUp(behave = () => undefined) {
  const store = openStore(':memory:', () => undefined);
  const calls: string[] = [];
  const type = {
    summary: () => '',
    open(reporter) {
      calls.push(`open ${reporter.name}`);
      return {
        async send({ build }) {
          calls.push(`${reporter.name}${build?.number ?? ' test'}`);
          await behave(reporter.name, build?.number, reporter);
        },
        close: () => void calls.push(`close ${reporter.name}`),
      };
    },
  };
  let farm = emptyFarm;
  const host = new ReporterHost({
    ...{ home: '.', store, clock: systemClock, log: pino({ enabled: false }) },
    readSecret: () => Promise.resolve('hunter2-hunter2'),
    configuration: () => ({ farm, catalog: { reporters: { fake: type } } }),
    farmUrl: () => 'http://farm',
  });
  const configure = (entries) => {
    const definitions = Object.entries(entries).map(([name, entry]) => [
      name,
      { name, type: 'fake', options: {}, filter: FILTER, ...entry },
    ]);
    farm = { ...emptyFarm, reporters: new Map(definitions) };
    host.configure();
  };
  configure({ a: {}, b: {} });
  onTestFinished(() => store.close());
  const publish = (...numbers) => numbers.forEach((number) => host.publish(finished({ number })));
  const sentBy = (name) => calls.filter((call) => new RegExp(`^${name}\\d`).test(call));
  return { store, host, calls, configure, publish, sentBy };
}

test('a failing reporter backs off and keeps its order, and delays no other', async () => {
  let isDown = true;
  const { host, publish, sentBy } = setUp((name) => {
    if (name === 'a' && isDown) throw new Error('Down.');
  });
  publish(1, 2);
  await pass(1000 + 2000 + 3999);
  publish(3);
  await pass();
  expect(sentBy('a')).toEqual(['a1', 'a1', 'a1']);
  expect(sentBy('b')).toEqual(['b1', 'b2', 'b3']);
  expect(host.view('a')).toMatchObject({ state: 'failing', pending: 3, error: 'Down.', sentAt: null });

  isDown = false;
  await pass(1);
  expect(sentBy('a').slice(3)).toEqual(['a1', 'a2', 'a3']);
  expect(host.view('a')).toMatchObject({ state: 'working', pending: 0, retryAt: null, error: 'Down.' });
});

test('a rejection is not tried again, and a deferral is waited out', async () => {
  const answers = [new Rejection('No.'), new Deferral('Later.', 90_000)];
  const { host, publish, sentBy } = setUp((name) => {
    if (name === 'a' && answers.length > 0) throw answers.shift();
  });
  publish(1);
  await pass();
  expect(host.view('a')).toMatchObject({ pending: 0, error: 'Gave up on "full #1 failed on main": No.' });
  publish(2);
  await pass(89_999);
  expect(sentBy('a')).toEqual(['a1', 'a2']);
  await pass(1);
  expect(sentBy('a')).toEqual(['a1', 'a2', 'a2']);
});

test('a send that never ends is given up and repeated, and does not hold up the shutdown', async () => {
  const { host, store, publish, sentBy } = setUp(() => new Promise(() => undefined));
  publish(1);
  await pass(121_000);
  expect(sentBy('a')).toEqual(['a1', 'a1']);
  await Promise.all([host.close(), pass(1000)]);
  expect(store.outbox.count('a')).toBe(1);
  expect(vi.getTimerCount()).toBe(0);
});

test('the outbox is bounded in number and in age', async () => {
  const { host, store, publish, configure } = setUp(() => Promise.reject(new Error('Down.')));
  configure({ a: {} });
  publish(...Array.from({ length: MAX_PENDING + 2 }, (_, index) => index + 1));
  expect(host.view('a')).toMatchObject({ pending: MAX_PENDING, error: expect.stringContaining('dropped') });
  expect(store.outbox.oldest('a').report.build.number).toBe(3);

  vi.setSystemTime(Date.now() + 6 * 86_400_000);
  await pass();
  expect(host.view('a').pending).toBe(0);
});

test('a report whose transaction is rolled back is never sent', async () => {
  const { store, publish, sentBy } = setUp();
  await pass();
  const undone = () => {
    publish(1);
    throw new Error('undone');
  };
  expect(() => store.transaction(undone)).toThrow('undone');
  publish(2);
  await pass();
  expect(sentBy('a')).toEqual(['a2']);
});

test('a reload reopens only what changed, and a removed reporter takes its reports along', async () => {
  const { calls, store, configure, publish } = setUp(() => Promise.reject(new Error('Down.')));
  publish(1);
  await pass();
  calls.length = 0;

  configure({ a: { filter: { ...FILTER, mode: 'problem' } }, b: { options: { fixed: true } } });
  await pass();
  expect(calls).toEqual(['close b', 'open b', 'b1']);
  configure({ a: {} });
  expect([store.outbox.count('a'), store.outbox.count('b')]).toEqual([1, 0]);
});

test('a test that gets through ends the back-off, and a secret stays out of errors', async () => {
  let isDown = true;
  const { host, publish, sentBy } = setUp(async (_name, _number, reporter) => {
    if (isDown) throw new Error(`Bad key ${await reporter.reveal('%(secret:key)s')}`);
  });
  publish(1);
  await pass();
  expect(await host.test('a')).toEqual({ delivered: false, message: 'Bad key ***' });
  expect(host.view('b').error).toBe('Bad key ***');

  isDown = false;
  expect(await host.test('a')).toMatchObject({ delivered: true });
  await pass();
  expect(sentBy('a')).toEqual(['a1', 'a1']);
});

test('a build is reported if the glob for its branch is too slow, and the reporter names the glob', async () => {
  const { host, configure, sentBy } = setUp(() => new Promise(() => undefined));
  const glob = `${'*a'.repeat(20)}b`;
  configure({ a: { filter: { ...FILTER, branches: [glob] } } });
  host.publish(finished({ number: 1, branch: 'a'.repeat(80) }));
  await pass();
  expect(sentBy('a')).toEqual(['a1']);
  expect(host.view('a').error).toContain(`The pattern "${glob}" takes too long`);
});
