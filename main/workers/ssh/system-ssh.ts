import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MARKER } from '../../../agent/protocol/installation.ts';
import { UserError } from '../../errors/user-error.ts';
import type { ShellTarget } from '../../model/views/builds/shell.ts';
import type { Channel, Link } from '../../sdk/transport.ts';
import { Handshake } from '../bootstrap/handshake.ts';
import { processChannel } from '../process-channel.ts';
import { DEFAULT_TIMEOUT_SECONDS } from './config/host.ts';
import type { Route } from './config/route.ts';
import { SHELLS } from './open-shell.ts';
import { inTurnAt } from './sign-in-queue.ts';
import { sshArguments } from './ssh-arguments.ts';
import { defaultKeyOptions, systemSshConfig } from './system-ssh-config.ts';

/** The exit status of `ssh` for its own failures. Any other is the remote command's. */
const SSH_FAILED = 255;
const QUOTED_LINES = 3;

interface Attempt {
  readonly shellTarget: Extract<ShellTarget, { type: 'ssh' }>;
  /** As far as the built-in client understands the configuration. */
  readonly route: Route | undefined;
  /** Whether the built-in client has just accepted the keys of all the hosts on the route. */
  readonly areKeysVerified: boolean;
  readonly shell: 'sh' | 'cmd' | undefined;
  readonly home: string;
  readonly signal: AbortSignal;
}

/** The host let the user in, but does not have the shell that was asked for. */
class NoSuchShell extends UserError {}

/** Starts a shell through the system's own `ssh`, which asks no questions and accepts no unknown or changed key. */
export async function openWithSystemSsh(attempt: Attempt): Promise<Link> {
  const { shellTarget, route, areKeysVerified, shell } = attempt;
  const folder = await mkdtemp(join(tmpdir(), 'headrace-ssh-'));
  const configFile = join(folder, 'config');
  const open = async (): Promise<Link> => {
    // A connection that the user has open was checked by the user's rules, which may be laxer.
    await writeFile(configFile, systemSshConfig(shellTarget.configFile, areKeysVerified));
    const command = ['ssh', '-T', ...optionsOf(attempt).flatMap((option) => ['-o', option])];
    command.push(...sshArguments({ ...shellTarget, configFile }, process.execPath));
    return startShell(command, shell === 'cmd' ? 'cmd' : 'shell', attempt).catch((error: unknown) => {
      if (shell === undefined && error instanceof NoSuchShell) return startShell(command, 'cmd', attempt);
      throw error;
    });
  };
  try {
    return await (route ? inTurnAt(route.target, open) : open());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function optionsOf({ shellTarget, route, areKeysVerified }: Attempt): string[] {
  const { hostKeys, identities } = route?.target ?? {};
  // The built-in client has accepted a new key that had nowhere to be saved, as the user's configuration allows.
  const acceptsNew =
    areKeysVerified && hostKeys?.acceptNew && hostKeys.userFiles.length === 0 && !shellTarget.hostKey;
  return [
    'ClearAllForwardings=yes',
    ...(acceptsNew ? ['StrictHostKeyChecking=accept-new'] : []),
    ...(identities?.files.length === 0 ? defaultKeyOptions() : []),
  ];
}

async function startShell(
  command: readonly string[],
  to: keyof typeof SHELLS,
  { shellTarget, route, home, signal }: Attempt,
): Promise<Link> {
  signal.throwIfAborted();
  // The check of a pinned key runs on this runtime, which may be the app's.
  const env = shellTarget.hostKey === undefined ? undefined : { ELECTRON_RUN_AS_NODE: '1' };
  const channel = processChannel([...command, SHELLS[to]], { cwd: home, env });
  const hosts = route && [...route.jumps, route.target];
  const seconds = hosts?.reduce((sum, host) => sum + host.timeoutSeconds, 0) ?? DEFAULT_TIMEOUT_SECONDS;
  try {
    // The empty line ends whatever a start-up file or the prompt of cmd has printed.
    const greeting = `${to === 'cmd' ? 'echo.&' : 'echo; '}echo ${MARKER} signed-in\n`;
    await new Handshake(channel, seconds * 1000, signal).ask(greeting);
    return { to, channel };
  } catch {
    await channel.close();
    signal.throwIfAborted();
    const status = await channel.exitCode;
    const Failure = status === undefined || status === SSH_FAILED ? UserError : NoSuchShell;
    throw new Failure('failed', lastWords(channel) || `It gave no answer in ${seconds} s.`);
  }
}

function lastWords(channel: Channel): string {
  return channel.diagnostics().split(/\r?\n/).slice(-QUOTED_LINES).join(' ');
}
