import { afterAll, afterEach, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { printed } from '../../support/gate.ts';
import { processesUnder } from '../../support/processes.ts';
import { startSshd } from '../../support/sshd.ts';
import { startRelay } from '../../support/tcp-relay.ts';

const sshd = await startSshd();
const relay = await startRelay(sshd.port);
afterAll(() => Promise.all([relay.stop(), sshd.stop()]));

const farm = await sharedFarm();
const ENDLESS_AT_FIRST = 'echo started; test %(buildnumber)s != 1 || sleep 600';
await farm.start(`
workers:
  box:
    type: ssh
    host: 127.0.0.1:${relay.port}
    identityFile: ${sshd.identityFile}
    hostKey: ${sshd.fingerprint}
    baseDir: ${farm.folder}/work
    lostTimeout: 200ms
    missingTimeout: 300ms
  here: { type: local }
locks: { database: {} }
builders:
  plain: { workers: box, locks: database, steps: [{ command: "${ENDLESS_AT_FIRST}" }, { command: "true", sideEffects: true }] }
  deploy: { workers: box, steps: [{ command: "${ENDLESS_AT_FIRST}", sideEffects: true }] }
  limited: { workers: box, steps: [{ command: "${ENDLESS_AT_FIRST}", locks: database, maxTime: 8s }] }
  declared: { workers: box, locks: database, steps: [{ command: "${ENDLESS_AT_FIRST}" }] }
  rival: { workers: here, locks: database, steps: [{ command: "true" }] }
`);

const box = () => farm.client.get('/workers/box');
const holders = async () => (await farm.list('/locks'))[0].holders;
const sleepers = () => processesUnder(farm.folder).filter(({ argv }) => argv.join(' ') === 'sleep 600');

async function loseWorkerDuring(builder) {
  const buildset = await farm.force(builder);
  await printed(farm, { builder, number: 1 }, 'shell', 'started');
  relay.refuse();
  return { buildset, build: await farm.buildWhen(builder, 1) };
}

async function reconnect() {
  relay.restore();
  await farm.client.post('/workers/box/reconnect');
  await farm.until(async () => (await box()).state === 'online');
}

afterEach(async () => {
  await reconnect();
  await farm.until(async () => (await farm.list('/builders')).every(({ state }) => state === 'idle'));
});

test("a lost worker's build is queued again, and its lock is held until its orphan has been ended", async () => {
  const { buildset, build } = await loseWorkerDuring('plain');
  expect(build).toMatchObject({ result: 'retry', text: 'worker box was out of reach for 200ms' });

  await farm.stop('SIGKILL');
  await farm.start();
  const rival = await farm.force('rival');
  expect(await holders()).toMatchObject([{ label: 'plain #1', unconfirmed: true }]);
  expect((await farm.list('/queue')).map(({ builder }) => builder)).toEqual(['plain', 'rival']);

  await reconnect();
  expect(sleepers()).toEqual([]);
  expect(await farm.finished(buildset)).toMatchObject({
    result: 'success',
    builds: [{ result: 'retry' }, { result: 'success' }],
  });
  expect((await farm.finished(rival)).result).toBe('success');
});

test('a build whose step with side effects may have started is not repeated', async () => {
  const { buildset, build } = await loseWorkerDuring('deploy');
  expect(build).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('shell has side effects'),
  });
  expect((await farm.finished(buildset)).builds).toHaveLength(1);
});

test("the lock is released when the step's maxTime has passed", async () => {
  const { build } = await loseWorkerDuring('limited');
  const rival = await farm.build('rival');
  expect(Date.parse(rival.startedAt)).toBeGreaterThanOrEqual(Date.parse(build.steps[0].startedAt) + 8000);
  expect((await box()).state).not.toBe('online');
});

test('a user can release the lock', async () => {
  await loseWorkerDuring('declared');
  await farm.client.post('/locks/database/release');
  expect((await farm.build('rival')).result).toBe('success');
});

test('a worker is reported missing once for each absence, even across a restart', async () => {
  const reportedAt = () => farm.until(async () => (await box()).missingSince);
  relay.refuse();
  const first = await reportedAt();
  await farm.stop();
  await farm.start();
  await farm.build('rival');
  expect(await reportedAt()).toBe(first);

  await reconnect();
  expect((await box()).missingSince).toBeNull();
  for await (const event of farm.client.events()) {
    if (event.type === 'reset') relay.refuse();
    if (event.type !== 'missing') continue;
    expect(event.worker.missingSince > first).toBe(true);
    break;
  }
});
