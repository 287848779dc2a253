import { copyFile, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../support/farm.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { freePort } from '../../support/free-port.ts';
import { filesHolding } from '../../support/live-files.ts';
import { startPasswordHost } from '../../support/password-host.ts';
import { startSshd } from '../../support/sshd.ts';

const SECRET = ' correct hörse 4711 ';

const sshd = await startSshd();
afterAll(() => sshd.stop());
const farm = await sharedFarm();
await farm.start('workers: {}\n');

const post = (name: string, verb: string, body?: object) =>
  farm.client.post(`/workers/${name}/${verb}`, body);

function reaches(name: string, state: string) {
  return farm.until(async () => {
    const worker = await farm.client.get(`/workers/${name}`);
    return worker.state === state && worker;
  });
}

function add(name: string, port: number, options: object = {}) {
  return farm.client.post('/workers', {
    name,
    host: '127.0.0.1',
    port,
    baseDir: join(farm.folder, name),
    ...options,
  });
}

async function passwordHost(name: string, method: 'password' | 'keyboard-interactive') {
  const host = await startPasswordHost({ home: join(farm.folder, `${name}-home`), password: SECRET, method });
  onTestFinished(() => host.stop());
  return host;
}

function cliWithInput(input: string, ...args: string[]) {
  return execa(process.execPath, [join(ROOT, 'dist', 'headrace.cjs'), 'worker', ...args], {
    input,
    env: farm.env,
    extendEnv: false,
    reject: false,
  });
}

test('a host that does not listen fails at the first stage', async () => {
  await add('absent', await freePort());
  expect(await reaches('absent', 'offline')).toMatchObject({ stage: 'reach', asksFor: null });
  await expect(post('absent', 'password', { password: SECRET })).rejects.toThrow('not asking for a password');
  await farm.client.delete('/workers/absent');
});

test('a key with a passphrase is opened by the right one only', async () => {
  const identityFile = join(farm.folder, 'locked-key');
  await copyFile(sshd.identityFile, identityFile);
  await execa('ssh-keygen', ['-p', '-a', '1', '-N', SECRET, '-f', identityFile]);
  await add('locked', sshd.port, { identityFile });
  expect(await reaches('locked', 'untrusted')).toMatchObject({ stage: 'fingerprint' });
  await post('locked', 'trust', { fingerprint: sshd.fingerprint });
  expect(await reaches('locked', 'offline')).toMatchObject({
    stage: 'signIn',
    asksFor: { passphrase: { files: [identityFile] }, password: null },
  });

  await expect(post('locked', 'passphrase', { passphrase: 'wrong' })).rejects.toThrow('does not open');
  const { stdout } = await cliWithInput(`${SECRET}\n`, 'sign-in', 'locked', '--passphrase-stdin');
  expect(stdout).toMatch(/✓ Signed in\n✓ Started the agent\nlocked is online/);
});

test('a password is offered once, and serves one connection', async () => {
  const host = await passwordHost('once', 'keyboard-interactive');
  await add('once', host.port, { user: 'ci' });
  await reaches('once', 'untrusted');
  await expect(post('once', 'password', { password: SECRET })).rejects.toThrow('not asking');
  await post('once', 'trust', { fingerprint: host.fingerprint });
  expect((await reaches('once', 'offline')).asksFor).toEqual({
    passphrase: null,
    password: { account: `ci@127.0.0.1:${host.port}`, canInstallKey: true },
  });

  await post('once', 'password', { password: 'wrong' });
  expect((await reaches('once', 'offline')).error).toContain('did not accept the password');
  await post('once', 'password', { password: SECRET });
  await reaches('once', 'online');

  host.hangUp();
  await farm.until(async () => (await farm.client.get('/workers/once')).asksFor);
  expect(host.guesses).toBe(2);
  await farm.client.delete('/workers/once');
});

test("worker add installs the farm's own key beside those that are there, and uses it from then on", async () => {
  const host = await passwordHost('keyed', 'password');
  await mkdir(dirname(host.authorizedKeys));
  await writeFile(host.authorizedKeys, 'ssh-ed25519 AAAA no-line-break');
  const answers = ['--host-key', host.fingerprint, '--password-stdin', '--install-key'];
  const place = ['--name', 'keyed', '--base-dir', join(farm.folder, 'keyed')];

  expect(
    await cliWithInput('wrong\n', 'add', `ci@127.0.0.1:${host.port}`, ...place, ...answers),
  ).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/did not accept the password.*headrace worker sign-in "keyed"/s),
  });
  const { stdout } = await cliWithInput(`${SECRET}\n`, 'sign-in', 'keyed', ...answers);
  expect(stdout).toContain('keyed is online');
  expect(await readFile(host.authorizedKeys, 'utf8')).toMatch(
    /^.* no-line-break\nssh-ed25519 \S+ headrace\n$/,
  );
  expect(await readFile(join(farm.home, 'farm.yaml'), 'utf8')).toContain('identityFile: ssh/id_ed25519');
  expect((await stat(join(farm.home, 'ssh', 'id_ed25519'))).mode & 0o777).toBe(0o600);
  expect(host.guesses).toBe(2);
  await farm.client.delete('/workers/keyed');
});

test("the real sshd accepts the farm's own key", async () => {
  const { stdout } = await execa('ssh-keygen', ['-y', '-f', join(farm.home, 'ssh', 'id_ed25519')]);
  await writeFile(`${sshd.identityFile}.pub`, `${stdout}\n`);
  await add('own', sshd.port, { identityFile: 'ssh/id_ed25519' });
  expect(await reaches('own', 'online')).toMatchObject({ stage: null, asksFor: null });
});

test('no password or passphrase is left in any file', async () => {
  expect(filesHolding(farm.folder, SECRET.trim())).toEqual([]);
});

test('the hosts of ~/.ssh/config and its includes are listed, without patterns', async () => {
  await farm.write('../.ssh/config', 'Host fast slow *.lan !old\nInclude more\n');
  await farm.write('../.ssh/more', 'Host mac fast\nInclude config\n');
  expect(await farm.list('/ssh-hosts')).toEqual(['fast', 'slow', 'mac']);
});
