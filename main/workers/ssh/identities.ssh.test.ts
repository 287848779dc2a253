import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { copyFile, readFile } from 'node:fs/promises';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Sshd } from '../../../e2e/support/sshd.ts';
import { readKeyFile } from './key-file.ts';
import {
  failureOf,
  generateKey,
  inHome,
  isolateUser,
  optionsFor,
  run,
  sshdForTest,
  writeInHome,
} from './ssh.fixture.ts';

isolateUser();

const keyless = (sshd: Sshd) => ({ ...optionsFor(sshd), identityFile: undefined });
const copyKey = async (sshd: Sshd, path: string) =>
  writeInHome(path, await readFile(sshd.identityFile, 'utf8'));
const lock = (file: string) => execa('ssh-keygen', ['-p', '-a', '1', '-N', 'a passphrase', '-f', file]);
const wrongKeys = () => Promise.all(['a', 'b', 'c'].map((name) => generateKey(name)));

async function startAgent(...sshAddArguments: string[]): Promise<void> {
  const socket = inHome('agent');
  const env = { SSH_ASKPASS: '/bin/false' };
  const agent = execa('ssh-agent', ['-D', '-a', socket], { env, reject: false });
  onTestFinished(async () => {
    agent.kill();
    await agent;
  });
  await once(agent.stdout, 'data');
  vi.stubEnv('SSH_AUTH_SOCK', socket);
  await execa('ssh-add', sshAddArguments);
}

test.each([
  ['.ssh/id_ed25519', undefined],
  ['keys/ci', '~/keys/ci'],
  ['farm/keys/ci', 'keys/ci'],
])('a key in %s is found with identityFile %s', async (path, identityFile) => {
  const sshd = await sshdForTest();
  await copyKey(sshd, path);
  expect(await run({ ...optionsFor(sshd), identityFile })).toBe('ok');
});

test('each IdentityFile is tried, past missing, damaged and wrong ones', async () => {
  const sshd = await sshdForTest();
  const files = [
    inHome('absent'),
    await writeInHome('junk', 'junk'),
    await generateKey('wrong'),
    sshd.identityFile,
  ];
  await writeInHome('.ssh/config', ...files.map((file) => `IdentityFile ${file}`));
  expect(await run(keyless(sshd))).toBe('ok');
});

test('an RSA key works from a file and from ssh-agent', async () => {
  const key = await generateKey('rsa', '-t', 'rsa', '-b', '2048');
  const sshd = await sshdForTest({ config: [`AuthorizedKeysFile ${key}.pub`] });
  expect(await run({ ...optionsFor(sshd), identityFile: key })).toBe('ok');
  await startAgent(await generateKey('wrong'), key);
  expect(await run(keyless(sshd))).toBe('ok');
});

test.each([
  ['rsa', { modulusLength: 2048 }],
  ['ec', { namedCurve: 'P-256' }],
  ['ec', { namedCurve: 'P-384' }],
  ['ec', { namedCurve: 'P-521' }],
  ['ed25519', {}],
])('a PKCS#8 key of type %s %j signs in, also once its passphrase is given', async (type, size) => {
  const { privateKey } = generateKeyPairSync(type, size);
  const write = (name: string, cipher = {}) =>
    writeInHome(name, privateKey.export({ format: 'pem', type: 'pkcs8', ...cipher }));
  const plain = await readKeyFile(await write('plain'));
  const authorized = await writeInHome(
    'authorized',
    `${plain.key.type} ${plain.publicKey.toString('base64')}`,
  );
  const sshd = await sshdForTest({ config: [`AuthorizedKeysFile ${authorized}`] });
  expect(await run({ ...optionsFor(sshd), identityFile: plain.path })).toBe('ok');

  const identityFile = await write('locked', { cipher: 'aes-256-cbc', passphrase: 'a passphrase' });
  const { asksFor, remedies } = await failureOf({ ...optionsFor(sshd), identityFile });
  expect(asksFor.passphrase).toEqual({ files: [identityFile] });
  await expect(remedies.unlock('another')).rejects.toThrow('does not open');
  await remedies.unlock('a passphrase');
  expect(await run({ ...optionsFor(sshd), identityFile })).toBe('ok');
});

test('a locked PKCS#8 key of ssh-keygen picks its copy out of ssh-agent', async () => {
  const key = await generateKey('key', '-t', 'ecdsa', '-m', 'PKCS8');
  const sshd = await sshdForTest({ config: [`AuthorizedKeysFile ${key}.pub`] });
  await startAgent(key);
  await execa('ssh-keygen', ['-p', '-m', 'PKCS8', '-N', 'a passphrase', '-f', key]);
  await writeInHome('.ssh/config', 'IdentitiesOnly yes');
  expect(await readKeyFile(key)).toMatchObject({ state: 'locked' });
  expect(await run({ ...optionsFor(sshd), identityFile: key })).toBe('ok');
});

test('IdentitiesOnly keeps the other keys of ssh-agent back', async () => {
  const sshd = await sshdForTest();
  await startAgent(sshd.identityFile);
  await writeInHome('.ssh/config', 'IdentitiesOnly yes');
  expect((await failureOf(keyless(sshd))).message).toContain('no key to offer');
});

test('a key with a passphrase, or a public key, picks its copy out of a crowded ssh-agent', async () => {
  const sshd = await sshdForTest({ config: ['MaxAuthTries 2'] });
  await startAgent(...(await wrongKeys()), sshd.identityFile);
  expect((await failureOf(keyless(sshd))).message).toMatch(/too many wrong keys.*identityFile/);

  await lock(await copyKey(sshd, 'locked'));
  await copyFile(`${sshd.identityFile}.pub`, inHome('public'));
  expect(await run({ ...optionsFor(sshd), identityFile: '~/locked' })).toBe('ok');
  expect(await run({ ...optionsFor(sshd), identityFile: '~/public' })).toBe('ok');
});

test('a key with a passphrase that is not in ssh-agent asks for ssh-add', async () => {
  const sshd = await sshdForTest();
  const file = await copyKey(sshd, '.ssh/id_ed25519');
  await lock(file);
  expect((await failureOf(keyless(sshd))).message).toContain(`Run \`ssh-add "${file}"\``);
});

test('an ssh-agent that declines to sign is named as the cause', async () => {
  const sshd = await sshdForTest();
  await startAgent('-c', sshd.identityFile);
  expect((await failureOf(keyless(sshd))).message).toContain('ssh-agent would not sign');
});

test('a dead ssh-agent matters only when nothing else works', async () => {
  const sshd = await sshdForTest();
  vi.stubEnv('SSH_AUTH_SOCK', inHome('gone'));
  expect(await run(optionsFor(sshd))).toBe('ok');
  expect((await failureOf(keyless(sshd))).message).toContain(`No ssh-agent answers at ${inHome('gone')}`);
});

test('each key file that does not get in says why', async () => {
  const sshd = await sshdForTest();
  const messageWith = async (identityFile: string) =>
    (await failureOf({ ...optionsFor(sshd), identityFile })).message;
  expect(await messageWith(await generateKey('wrong'))).toContain(
    `Cannot sign in to 127.0.0.1:${sshd.port} as ${sshd.user}: it accepted none of these keys: ${inHome('wrong')}.`,
  );
  expect(await messageWith('~/absent')).toContain(`${inHome('absent')} does not exist`);
  expect(await messageWith('~/wrong.pub')).toContain('is a public key');
  expect(await messageWith(await writeInHome('junk', 'junk'))).toContain(
    'is not a key that Headrace can read',
  );
  expect(await messageWith('~')).toContain('cannot be read (EISDIR)');
});

test('a host that wants a password says so', async () => {
  const sshd = await sshdForTest({ config: ['PasswordAuthentication yes', 'PubkeyAuthentication no'] });
  expect((await failureOf(optionsFor(sshd))).message).toContain('it asks for password');
});
