import { readFile, stat } from 'node:fs/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import type { Sshd } from '../../../e2e/support/sshd.ts';
import { UnknownHostKey } from '../../sdk/transport.ts';
import { failureOf, inHome, isolateUser, optionsFor, run, sshdForTest, writeInHome } from './ssh.fixture.ts';

isolateUser();

const KNOWN_HOSTS = '.ssh/known_hosts';
const unpinned = (sshd: Sshd) => ({ ...optionsFor(sshd), hostKey: undefined });
const keyOf = (sshd: Sshd) => sshd.knownHostsLine.replace(/^\S+ /, '');
const nameOf = (sshd: Sshd) => `[127.0.0.1]:${sshd.port}`;

async function askForConsent(sshd: Sshd): Promise<UnknownHostKey> {
  const error = await failureOf(unpinned(sshd));
  expect(error).toBeInstanceOf(UnknownHostKey);
  return error as UnknownHostKey;
}

test.each(['[127.0.0.1]:PORT', 'other,[127.0.0.?]:*', '127.0.0.1'])(
  'a host listed as %s is known',
  async (names) => {
    const sshd = await sshdForTest();
    const entry = `${names.replace('PORT', `${sshd.port}`)} ${keyOf(sshd)} a comment\r`;
    await writeInHome(KNOWN_HOSTS, '# A comment', '* ssh-ed25519 damaged', '', entry);
    expect(await run(unpinned(sshd))).toBe('ok');
  },
);

test('a host is known by an entry that ssh-keygen hashed', async () => {
  const sshd = await sshdForTest();
  await execa('ssh-keygen', ['-H', '-f', await writeInHome(KNOWN_HOSTS, sshd.knownHostsLine, '')]);
  expect(await readFile(inHome(KNOWN_HOSTS), 'utf8')).toMatch(/^\|1\|/);
  expect(await run(unpinned(sshd))).toBe('ok');
});

test.each(['rsa', 'ecdsa'])('a host with several keys is known by its %s key alone', async (type) => {
  const sshd = await sshdForTest({ hostKeyTypes: [type, 'ed25519'] });
  await writeInHome(KNOWN_HOSTS, sshd.knownHostsLine);
  expect(await run(unpinned(sshd))).toBe('ok');
});

test.each(['UserKnownHostsFile', 'GlobalKnownHostsFile'])(
  'a HostKeyAlias is found in %s',
  async (keyword) => {
    const sshd = await sshdForTest();
    const file = await writeInHome('hosts', `stable ${keyOf(sshd)}`);
    await writeInHome('.ssh/config', 'HostKeyAlias stable', `${keyword} ${inHome('absent')} ${file}`);
    expect(await run(unpinned(sshd))).toBe('ok');
  },
);

test('a negated name, an authority and the key of another port leave a host unknown', async () => {
  const [sshd, other] = await Promise.all([sshdForTest(), sshdForTest()]);
  const key = keyOf(sshd);
  await writeInHome(KNOWN_HOSTS, `*,!*127* ${key}`, `@cert-authority * ${key}`, `127.0.0.1 ${keyOf(other)}`);
  expect(await failureOf(unpinned(sshd))).toBeInstanceOf(UnknownHostKey);
});

test('an unknown host waits for consent, which is saved once in a private file', async () => {
  const sshd = await sshdForTest();
  const unknown = await askForConsent(sshd);
  expect(unknown.key).toEqual({ host: nameOf(sshd), type: 'ssh-ed25519', fingerprint: sshd.fingerprint });
  await expect(stat(inHome(KNOWN_HOSTS))).rejects.toThrow('ENOENT');

  await unknown.trust();
  await unknown.trust();
  expect(await readFile(inHome(KNOWN_HOSTS), 'utf8')).toBe(`${sshd.knownHostsLine}\n`);
  expect((await stat(inHome('.ssh'))).mode & 0o777).toBe(0o700);
  expect((await stat(inHome(KNOWN_HOSTS))).mode & 0o777).toBe(0o600);
  expect(await run(unpinned(sshd))).toBe('ok');
});

test('consent is hashed if asked, on a line of its own that ssh-keygen finds', async () => {
  const sshd = await sshdForTest();
  const file = await writeInHome(KNOWN_HOSTS, '# No newline');
  await writeInHome('.ssh/config', 'HashKnownHosts yes');
  await (await askForConsent(sshd)).trust();
  const { stdout } = await execa('ssh-keygen', ['-F', nameOf(sshd), '-f', file]);
  expect(stdout).toMatch(/found: line 2\s+\|1\|/);
});

test('consent with nowhere to be saved suggests setting hostKey', async () => {
  const sshd = await sshdForTest();
  await writeInHome('.ssh/config', 'UserKnownHostsFile /dev/null');
  await expect((await askForConsent(sshd)).trust()).rejects.toThrow(`hostKey to ${sshd.fingerprint}`);
});

test('accept-new saves an unknown key without asking', async () => {
  const sshd = await sshdForTest();
  await writeInHome('.ssh/config', 'StrictHostKeyChecking accept-new');
  expect(await run(unpinned(sshd))).toBe('ok');
  expect(await readFile(inHome(KNOWN_HOSTS), 'utf8')).toBe(`${sshd.knownHostsLine}\n`);
});

test.each([
  ['ask', 'ed25519'],
  ['accept-new', 'ecdsa'],
  ['no', 'ed25519'],
])('a changed key is refused with StrictHostKeyChecking %s, where it was %s', async (strictness, type) => {
  const [sshd, before] = await Promise.all([sshdForTest(), sshdForTest({ hostKeyTypes: [type] })]);
  const file = await writeInHome(KNOWN_HOSTS, '# A comment', `${nameOf(sshd)} ${keyOf(before)}`);
  await writeInHome('.ssh/config', `StrictHostKeyChecking ${strictness}`);
  const { message } = await failureOf(unpinned(sshd));
  for (const part of [
    'has changed',
    sshd.fingerprint,
    before.fingerprint,
    `${file}:2`,
    `-R "${nameOf(sshd)}"`,
  ]) {
    expect(message).toContain(part);
  }
});

test('a revoked key is refused even where it is also listed', async () => {
  const sshd = await sshdForTest();
  const file = await writeInHome(KNOWN_HOSTS, sshd.knownHostsLine, `@revoked * ${keyOf(sshd)}`);
  expect((await failureOf(unpinned(sshd))).message).toContain(`revoked at ${file}:2`);
});

test('hostKey decides in place of known_hosts', async () => {
  const [sshd, other] = await Promise.all([sshdForTest(), sshdForTest()]);
  await writeInHome(KNOWN_HOSTS, `${nameOf(sshd)} ${keyOf(other)}`);
  expect(await run(optionsFor(sshd))).toBe('ok');

  await writeInHome(KNOWN_HOSTS, sshd.knownHostsLine);
  const { message } = await failureOf({ ...optionsFor(sshd), hostKey: other.fingerprint });
  expect(message).toContain(
    `${sshd.fingerprint}, but the worker's hostKey in farm.yaml is ${other.fingerprint}`,
  );
});
