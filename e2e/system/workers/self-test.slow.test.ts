import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { startPasswordHost } from '../../support/password-host.ts';
import { processesUnder } from '../../support/processes.ts';
import { startDialler, tokenOf } from './dialler.fixture.ts';

const farm = await sharedFarm();
const bin = join(farm.folder, 'bin');
mkdirSync(bin);
symlinkSync(process.execPath, join(bin, 'node'));
for (const tool of ['cat', 'chmod', 'mkdir', 'rm', 'sleep']) symlinkSync(`/bin/${tool}`, join(bin, tool));
await farm.start(`
workers:
  here: { type: local, baseDir: ${farm.folder}/here }
  laptop: { type: inbound, baseDir: ${farm.folder}/laptop }
  bare: { type: command, command: [env, "PATH=${bin}", SHELL=/bin/false, /bin/sh], baseDir: bare }
  cloud: { type: command, command: [env, SHELL=/bin/sh, sh], start: "true", stop: "true", baseDir: cloud }
`);

const reportOf = async (worker: string) => (await farm.cli('doctor', '--worker', worker)).stdout;
const online = (name: string) =>
  farm.until(async () => (await farm.client.get(`/workers/${name}`)).state === 'online');

test('a local worker passes every check, and a second start joins the test that is running', async () => {
  const [first, second] = await Promise.all([1, 2].map(() => farm.client.post('/workers/here/self-test')));
  expect(second.startedAt).toBe(first.startedAt);
  expect(await reportOf('here')).toMatch(/\n12 passed$/);
});

test('a worker that dials in calls again after the cut', async () => {
  startDialler(farm, farm.url, await tokenOf(farm, 'laptop'));
  await online('laptop');
  expect(await reportOf('laptop')).toMatch(/\n12 passed$/);
});

test('a worker with only Node skips the terminal, and gets its checkout as an archive', async () => {
  const report = await reportOf('bare');
  expect(report).toMatch(/^terminal +skipped +usePty needs the program "script"/m);
  expect(report).toMatch(/^checkout +passed .* has no git, .* as an archive\.$/m);
  expect(report).toMatch(/\n11 passed, 1 skipped$/);
});

test('an on-demand worker is tested on an instance that has been started', async () => {
  expect((await farm.cli('doctor', '--worker', 'cloud')).stderr).toContain('has no instance online');
  await farm.client.post('/workers/cloud/start');
  await online('cloud');
  expect(await reportOf('cloud')).toMatch(/\n12 passed$/);
});

test('a connection that was signed in by password is not cut', async () => {
  const password = 'correct horse';
  const host = await startPasswordHost({ home: join(farm.folder, 'host'), password, method: 'password' });
  onTestFinished(() => host.stop());
  const worker = () => farm.client.get('/workers/typed');
  await farm.client.post('/workers', {
    name: 'typed',
    host: '127.0.0.1',
    port: host.port,
    baseDir: join(farm.folder, 'typed'),
  });
  const { fingerprint } = await farm.until(async () => (await worker()).hostKey);
  await farm.client.post('/workers/typed/trust', { fingerprint });
  await farm.until(async () => (await worker()).asksFor);
  await farm.client.post('/workers/typed/password', { password });
  await online('typed');
  expect(await reportOf('typed')).toMatch(/^cut connection +skipped +The worker was signed in by password/m);
});

test('a master that quits during the test leaves no file and no process of it', async () => {
  const isTesting = () => processesUnder(farm.folder).some(({ cwd }) => cwd.includes('.self-test'));
  await farm.client.post('/workers/here/self-test');
  await expect.poll(isTesting).toBe(true);
  await farm.stop();
  expect(readdirSync(join(farm.folder, 'here')).filter((name) => name.includes('self-test'))).toEqual([]);
  await expect.poll(isTesting).toBe(false);
});
