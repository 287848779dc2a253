import { readFile, stat, writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startFarm } from '../../../e2e/support/farm-fixture.ts';
import type { Sshd } from '../../../e2e/support/sshd.ts';
import { UnknownHostKey } from '../../sdk/transport.ts';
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
import { sshWorker } from './ssh-worker.ts';

isolateUser();

const KNOWN_HOSTS = '.ssh/known_hosts';
const ONLY_IN_OPENSSH = 'KexAlgorithms sntrup761x25519-sha512@openssh.com';
const unpinned = (sshd: Sshd) => ({ ...optionsFor(sshd), hostKey: undefined });
const publicKey = async (file: string) => (await readFile(`${file}.pub`, 'utf8')).trim();
const sign = (authority: string, key: string, ...flags: string[]) =>
  execa('ssh-keygen', ['-s', authority, '-I', 'test', ...flags, `${key}.pub`]);

/** A host whose only key has a certificate, by an authority that known_hosts names. */
async function certifiedHost(flags = ['-n', '127.0.0.1']) {
  const [authority, key] = await Promise.all([generateKey('authority'), generateKey('host')]);
  await sign(authority, key, '-h', ...flags);
  const config = [`HostKey ${key}`, `HostCertificate ${key}-cert.pub`];
  const sshd = await sshdForTest({ config, hostKeyTypes: ['ecdsa'] });
  const line = `@cert-authority [127.0.0.1]:* ${await publicKey(authority)}`;
  await writeInHome(KNOWN_HOSTS, line, '');
  return { sshd, authority, key, line };
}

/** A host that lets in only the certificate beside the default key. */
async function hostForCertifiedUsers() {
  const [authority, key] = await Promise.all([generateKey('authority'), generateKey('.ssh/id_ed25519')]);
  await sign(authority, key, '-n', userInfo().username);
  const sshd = await sshdForTest({ config: [`TrustedUserCAKeys ${authority}.pub`] });
  return { sshd, options: { ...optionsFor(sshd), identityFile: undefined } };
}

describe("a host's certificate", () => {
  test('needs no consent and adds nothing to known_hosts, even beside an old key of the host', async () => {
    const { sshd, line } = await certifiedHost();
    expect(await run(unpinned(sshd))).toBe('ok');
    expect(await readFile(inHome(KNOWN_HOSTS), 'utf8')).toBe(`${line}\n`);

    await writeInHome(
      KNOWN_HOSTS,
      line,
      `[127.0.0.1]:${sshd.port} ${await publicKey(await generateKey('old'))}`,
    );
    expect(await run(unpinned(sshd))).toBe('ok');
  });

  test('brings a worker online, which builds', async () => {
    const { sshd } = await certifiedHost();
    const sshConfig = await writeInHome('config', `UserKnownHostsFile ${inHome(KNOWN_HOSTS)}`);
    const worker = { type: 'ssh', ...unpinned(sshd), sshConfig, baseDir: `${sshd.remoteHome}/base` };
    const farm = await startFarm(`
      workers: { far: ${JSON.stringify(worker)} }
      builders: { b: { workers: far, steps: [{ name: greet, command: echo hello }] } }`);
    expect(await farm.text(await farm.build('b'), 'greet')).toBe('hello\n');
  });

  test.each([
    ['has expired', ['-n', '127.0.0.1', '-V', '20200101:20200102'], 'expired'],
    ["is another host's", ['-n', 'other'], 'not a listed principal'],
  ])('that %s leaves the host unknown', async (_, flags, reason) => {
    const failure = await failureOf(unpinned((await certifiedHost(flags)).sshd));
    expect(failure).toBeInstanceOf(UnknownHostKey);
    expect(failure.message).toContain(reason);
  });

  test('is refused if its key or its authority is revoked', async () => {
    const { sshd, authority, key, line } = await certifiedHost();
    for (const revoked of [key, authority]) {
      await writeInHome(KNOWN_HOSTS, line, `@revoked * ${await publicKey(revoked)}`);
      expect((await failureOf(unpinned(sshd))).message).toContain('Host key verification failed');
    }
  });

  test("does not outweigh the worker's hostKey", async () => {
    const { sshd, key } = await certifiedHost();
    await writeInHome('.ssh/config', 'AddressFamily inet');
    const { message } = await failureOf({ ...optionsFor(sshd), hostKey: `SHA256:${'A'.repeat(43)}` });
    expect(message).toMatch(/hostKey in farm.yaml.*Host key verification failed/);

    await writeInHome('.ssh/config', 'Port ssh');
    const [, hostKey] = (await execa('ssh-keygen', ['-l', '-f', key])).stdout.split(' ');
    expect(await run({ ...optionsFor(sshd), hostKey })).toBe('ok');
  });
});

describe("a user's certificate", () => {
  test('signs in to a host that is pinned, known, or accepted with nowhere to save it', async () => {
    const { sshd, options } = await hostForCertifiedUsers();
    expect(await run(options)).toBe('ok');
    expect(await failureOf({ ...options, hostKey: undefined })).toBeInstanceOf(UnknownHostKey);
    await writeInHome(KNOWN_HOSTS, sshd.knownHostsLine);
    expect(await run({ ...options, hostKey: undefined })).toBe('ok');
    await writeInHome('.ssh/config', 'StrictHostKeyChecking no', 'UserKnownHostsFile /dev/null');
    expect(await run({ ...options, hostKey: undefined })).toBe('ok');
  });

  test('gives builds no agent and no terminal, whatever the configuration asks for', async () => {
    const { options } = await hostForCertifiedUsers();
    const agent = execa('ssh-agent', ['-D', '-a', inHome('agent')], { reject: false });
    onTestFinished(async () => void (agent.kill(), await agent));
    await expect.poll(() => stat(inHome('agent'))).toBeDefined();
    vi.stubEnv('SSH_AUTH_SOCK', inHome('agent'));
    await writeInHome('.ssh/config', 'ForwardAgent yes', 'RequestTTY force', 'RemoteCommand false');
    expect(await run(options, 'echo "[$SSH_AUTH_SOCK$SSH_TTY]"')).toBe('[]');
  });
});

describe('what only ssh understands', () => {
  test('an algorithm', async () => {
    expect(await run(optionsFor(await sshdForTest({ config: [ONLY_IN_OPENSSH] })))).toBe('ok');
  });

  test('KnownHostsCommand', async () => {
    const sshd = await sshdForTest();
    await writeInHome('.ssh/config', `KnownHostsCommand /bin/echo ${sshd.knownHostsLine}`);
    expect(await run(unpinned(sshd))).toBe('ok');
  });

  test('a machine with no ssh is told so', async () => {
    const sshd = await sshdForTest({ config: [ONLY_IN_OPENSSH] });
    const { PATH } = process.env;
    vi.stubEnv('PATH', inHome('empty'));
    const { message } = await failureOf(optionsFor(sshd)).finally(() => vi.stubEnv('PATH', PATH));
    expect(message).toMatch(/shares no algorithm.*"ssh" was not found/);
  });

  test('a host with no sh is asked for cmd', async () => {
    const cmd = await writeInHome('cmd', 'read -r line; echo "C:\\>"; echo "${line#*&echo }"; cat');
    const force = `ForceCommand [ "$SSH_ORIGINAL_COMMAND" != sh ] && sh ${cmd}`;
    const sshd = await sshdForTest({ config: [ONLY_IN_OPENSSH, force] });
    const context = { home: inHome('farm'), signal: new AbortController().signal };
    const { to, channel } = await sshWorker.connect(sshWorker.options.parse(optionsFor(sshd)), context);
    await channel.close();
    expect(to).toBe('cmd');
  });
});

describe('a changed key is refused, though the configuration is lax', () => {
  const LAX = ['StrictHostKeyChecking no', 'NoHostAuthenticationForLocalhost yes'];
  const wrongLine = async ({ port }: Sshd) =>
    `[127.0.0.1]:${port} ${await publicKey(await generateKey('old'))}`;

  test('on a jump host', async () => {
    const [jump, sshd] = await Promise.all([sshdForTest({ config: [ONLY_IN_OPENSSH] }), sshdForTest()]);
    const block = [
      'Host jump',
      'HostName 127.0.0.1',
      `Port ${jump.port}`,
      `IdentityFile ${jump.identityFile}`,
    ];
    await writeInHome('.ssh/config', ...LAX, ...block, 'Host 127.0.0.1', 'ProxyJump jump');
    await writeInHome(KNOWN_HOSTS, jump.knownHostsLine);
    expect(await run(optionsFor(sshd))).toBe('ok');
    await writeInHome(KNOWN_HOSTS, await wrongLine(jump));
    expect((await failureOf(optionsFor(sshd))).message).toContain('Host key verification failed');
  });

  test("with the user's own connection open, which serves only once the key has passed", async () => {
    const sshd = await sshdForTest();
    const lines = [...LAX, 'AddressFamily inet', `ControlPath ${inHome('shared')}`];
    const config = await writeInHome('.ssh/config', ...lines, `UserKnownHostsFile ${inHome(KNOWN_HOSTS)}`);
    const flags = ['-F', config, '-MN', '-i', sshd.identityFile, '-p', `${sshd.port}`, '127.0.0.1'];
    const shared = execa('ssh', flags, { reject: false });
    onTestFinished(async () => void (shared.kill(), await shared));
    await expect.poll(() => stat(inHome('shared'))).toBeDefined();
    const keyless = { ...unpinned(sshd), identityFile: undefined };

    await writeFile(inHome(KNOWN_HOSTS), sshd.knownHostsLine);
    expect(await run(keyless)).toBe('ok');
    await writeFile(inHome(KNOWN_HOSTS), await wrongLine(sshd));
    expect((await failureOf(unpinned(sshd))).message).toMatch(/has changed.*Host key verification failed/);
  });
});
