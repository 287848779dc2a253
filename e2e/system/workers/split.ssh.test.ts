import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { FILES, SPLIT_STEP, splitFarm } from '../../../main/builds/split/split.fixture.ts';
import { processesUnder } from '../../support/processes.ts';
import { startSshd } from '../../support/sshd.ts';
import { startRelay } from '../../support/tcp-relay.ts';

const sshd = await startSshd();
afterAll(() => sshd.stop());

const STEPS = [
  { type: 'checkout' },
  SPLIT_STEP,
  { name: 'after', command: 'echo %(workername)s' },
  { type: 'upload', src: 'out/*.txt' },
];

/** Starts a split in which one worker is behind a network that the test can break. */
async function splitWith(remote: string) {
  const relay = await startRelay(sshd.port);
  onTestFinished(() => relay.stop());
  const access = { identityFile: sshd.identityFile, hostKey: sshd.fingerprint, lostTimeout: '300ms' };
  const split = await splitFarm({
    workers: { [remote]: { type: 'ssh', host: `127.0.0.1:${relay.port}`, ...access } },
    locks: { database: {} },
    builder: { locks: 'database', services: { db: { command: 'sleep 600' } }, steps: STEPS },
  });
  await split.farm.force('suite');
  await split.busy(3);
  return { ...split, relay };
}

async function expectEachFileOnce({ farm }: Awaited<ReturnType<typeof splitWith>>) {
  const build = await farm.buildWhen('suite', 1);
  expect(build).toMatchObject({ result: 'success', tests: { passed: 6 }, artifacts: 6 });
  const tests = await farm.list<{ name: string }>('/builders/suite/builds/1/tests');
  expect(tests.map(({ name }) => name).sort()).toEqual(FILES);
  expect(await farm.list('/locks')).toMatchObject([{ holders: [] }]);
  return build;
}

test("a lost worker's batch goes to another", async () => {
  const split = await splitWith('three');
  split.relay.refuse();
  await split.letGo();
  const build = await expectEachFileOnce(split);
  expect(build.parts.find(({ worker }) => worker === 'three')).toMatchObject({ result: 'retry', files: 0 });
  expect(await split.farm.rows(build, 'test')).toContainEqual(
    expect.stringMatching(/on three, 1 file, is lost/),
  );
});

test('another worker carries the build on if its first is lost', async () => {
  const split = await splitWith('one');
  const { farm } = split;
  split.relay.refuse();
  await farm.buildWhen('suite', 1, ({ worker }) => worker === 'two');
  expect(await farm.list('/locks')).toMatchObject([{ holders: [{ worker: 'two' }] }]);
  await farm.restart();
  await split.letGo();
  const build = await expectEachFileOnce(split);
  expect(await farm.text(build, 'after')).toBe('two\n');
  const services = processesUnder(join(farm.folder, 'two')).filter(
    ({ argv }) => argv.join(' ') === 'sleep 600',
  );
  expect(services).toEqual([]);
});
