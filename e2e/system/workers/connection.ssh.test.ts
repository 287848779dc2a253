import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { freePort } from '../../support/free-port.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { processesUnder } from '../../support/processes.ts';
import { startSshd } from '../../support/sshd.ts';
import { startRelay } from '../../support/tcp-relay.ts';

// With no Subsystem line, it offers no SFTP.
const sshd = await startSshd({ config: ['MaxSessions 1'] });
const relay = await startRelay(sshd.port);
afterAll(() => Promise.all([relay.stop(), sshd.stop()]));

const farm = await sharedFarm();
const cut = gate(farm, 'cut');
const origin = await TestRepository.create(join(farm.home, 'origin'));
await origin.commit({ file: 'shipped' });
await farm.start(`
workers:
  box:
    type: ssh
    host: 127.0.0.1:${relay.port}
    identityFile: ${sshd.identityFile}
    hostKey: ${sshd.fingerprint}
    baseDir: ${farm.folder}/work
repositories: { origin: { type: git, url: origin } }
locks: { only: {} }
builders:
  source: { workers: box, steps: [{ type: checkout }, { command: cat file }] }
  gated: { workers: box, steps: [{ command: "echo started; ${cut.wait}; echo ok" }] }
  endless: { workers: box, steps: [{ command: echo started; sleep 600, locks: [only] }] }
`);

const box = () => farm.client.get('/workers/box');
const holders = async () => (await farm.list('/locks'))[0].holders;
const sleepers = () => processesUnder(farm.folder).filter(({ argv }) => argv.join(' ') === 'sleep 600');

async function disconnect() {
  relay.refuse();
  await farm.until(async () => (await box()).state === 'offline');
}

async function reconnect() {
  relay.restore();
  await farm.client.post('/workers/box/reconnect');
}

test('on one session and with no SFTP, a checkout, a second build and a stop all work together', async () => {
  await farm.force('endless');
  await printed(farm, { builder: 'endless', number: 1 }, 'shell', 'started');
  expect(await farm.text(await farm.build('source'), 'shell')).toBe('shipped');

  await farm.client.post('/builders/endless/builds/1/stop');
  expect(await farm.buildWhen('endless', 1)).toMatchObject({ result: 'cancelled' });
  expect(sleepers()).toEqual([]);
});

test('a build goes on through a cut connection, and its output comes once', async () => {
  const build = { builder: 'gated', number: 1 };
  await farm.force('gated');
  await printed(farm, build, 'shell', 'started');
  await disconnect();
  await cut.open();
  await reconnect();
  expect(await farm.buildWhen('gated', 1)).toMatchObject({ result: 'success' });
  expect(await farm.text(build, 'shell')).toBe('started\nok\n');
});

test('a stop while cut ends the build at once, and its locks stay held until the command is gone', async () => {
  const buildset = await farm.force('endless');
  await expect.poll(sleepers).toHaveLength(1);
  const { builds } = await farm.client.get(`/buildsets/${buildset}`);
  await disconnect();
  await farm.client.post(`/builders/endless/builds/${builds[0].number}/stop`);
  expect(await farm.buildWhen('endless', builds[0].number)).toMatchObject({ result: 'cancelled' });

  await farm.stop('SIGKILL');
  await farm.start();
  expect(await holders()).toMatchObject([{ unconfirmed: true }]);
  expect(sleepers()).toHaveLength(1);

  await reconnect();
  await farm.until(async () => (await holders()).length === 0);
  expect(sleepers()).toEqual([]);
});

test('worker add waits for consent to an unknown key, and takes only the right fingerprint', async () => {
  const options = ['--name', 'new', '--identity-file', sshd.identityFile, '--base-dir', `${farm.folder}/new`];
  expect(await farm.cli('worker', 'add', `127.0.0.1:${sshd.port}`, ...options)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(`headrace worker trust "new" --host-key ${sshd.fingerprint}`),
  });

  const wrong = await farm.cli('worker', 'trust', 'new', '--host-key', 'SHA256:other');
  expect(wrong).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('That is not SHA256:other') });
  expect(await farm.client.get('/workers/new')).toMatchObject({ state: 'untrusted' });

  const right = await farm.cli('worker', 'trust', 'new', '--host-key', sshd.fingerprint);
  expect(right).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('new is online') });
  // The host's name may be hashed.
  const key = sshd.knownHostsLine.replace(/^\S+/, '');
  expect(await readFile(join(farm.folder, '.ssh', 'known_hosts'), 'utf8')).toContain(key);
});

test('worker add says why a host is out of reach, and worker remove restores the file', async () => {
  const config = () => readFile(join(farm.home, 'farm.yaml'), 'utf8');
  const before = await config();
  const added = await farm.cli('worker', 'add', `127.0.0.1:${await freePort()}`, '--identity-file', 'key');
  expect(added).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('stays in farm.yaml') });
  expect(await config()).toContain(`identityFile: ${join(process.cwd(), 'key')}`);

  expect(await farm.cli('worker', 'remove', 'host-127-0-0-1')).toMatchObject({ exitCode: 0 });
  expect(await config()).toBe(before);
});
