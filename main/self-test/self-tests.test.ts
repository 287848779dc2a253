import { expect, onTestFinished, test } from 'vitest';
import { TestMaster } from '../workers/workers.fixture.ts';
import { SelfTests } from './self-tests.ts';

test('a worker that hangs fails each check at the time limit, so the report still comes', async () => {
  const master = new TestMaster();
  await master.reaches('online');
  const [daemon] = master.daemons();
  process.kill(daemon, 'SIGSTOP');
  onTestFinished(() => void process.kill(daemon, 'SIGCONT'));

  const ended = Promise.withResolvers<undefined>();
  const tests = new SelfTests({
    pool: master.pool,
    limitMs: 20,
    machineFor: (name) => name,
    onEnd: () => ended.resolve(undefined),
  });
  await tests.start({ name: 'w', type: 'local' }, {});
  await ended.promise;
  const { state, checks } = tests.report('w');
  expect(state).toBe('failed');
  expect(new Set(checks.map(({ seen }) => seen))).toEqual(new Set(['no end after 20ms']));
  expect(tests.commandsOn('w')).toEqual([]);
});
