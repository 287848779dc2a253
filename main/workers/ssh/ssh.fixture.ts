import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { execa } from 'execa';
import { beforeEach, onTestFinished, vi } from 'vitest';
import { type Sshd, type SshdOptions, startSshd } from '../../../e2e/support/sshd.ts';
import { type Relay, startRelay } from '../../../e2e/support/tcp-relay.ts';
import type { Channel } from '../../sdk/transport.ts';
import { platform } from './platform.ts';
import { sshWorker } from './ssh-worker.ts';

type Options = Record<string, unknown>;

/** Gives each test an empty home, no agent, and `~/etc` in place of the system's SSH folder. */
export function isolateUser(): void {
  beforeEach(async () => {
    const home = await mkdtemp(join(tmpdir(), 'ssh-home-'));
    await mkdir(join(home, 'farm'));
    vi.stubEnv('HOME', home);
    vi.stubEnv('SSH_AUTH_SOCK', undefined);
    vi.stubEnv('SHELL', '/bin/sh');
    vi.spyOn(platform, 'systemFolder').mockReturnValue(join(home, 'etc'));
    return async () => {
      vi.unstubAllEnvs();
      vi.restoreAllMocks();
      await rm(home, { recursive: true });
    };
  });
}

export function inHome(path: string): string {
  return join(homedir(), path);
}

export async function writeInHome(path: string, ...lines: string[]): Promise<string> {
  const file = inHome(path);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, lines.join('\n'), { mode: 0o600 });
  return file;
}

export async function generateKey(path: string, ...flags: string[]): Promise<string> {
  const file = inHome(path);
  await mkdir(dirname(file), { recursive: true });
  await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file, ...flags]);
  return file;
}

export async function sshdForTest(options?: SshdOptions): Promise<Sshd> {
  const sshd = await startSshd(options);
  onTestFinished(() => sshd.stop());
  return sshd;
}

export async function relayForTest(port: number): Promise<Relay> {
  const relay = await startRelay(port);
  onTestFinished(() => relay.stop());
  return relay;
}

/** Options that reach a server with no help from the user's files. */
export function optionsFor({ port, identityFile, fingerprint }: Sshd): Options {
  return { host: '127.0.0.1', port, identityFile, hostKey: fingerprint };
}

export async function connect(options: Options, signal = new AbortController().signal): Promise<Channel> {
  const { channel } = await sshWorker.connect(sshWorker.options.parse(options), {
    home: inHome('farm'),
    signal,
    startLocalAgent: () => Promise.reject(new Error('An SSH worker has no local agent.')),
  });
  onTestFinished(() => channel.close());
  return channel;
}

export async function run(options: Options, script = 'echo ok'): Promise<string> {
  const channel = await connect(options);
  channel.input.end(`${script}\n`);
  return (await text(channel.output)).trim();
}

export function failureOf(options: Options): Promise<Error> {
  return connect(options).then(
    () => Promise.reject(new Error('The connection should have failed.')),
    (error: Error) => error,
  );
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
