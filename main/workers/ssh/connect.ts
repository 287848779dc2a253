import { type ConnectContext, CredentialNeeded, type Link } from '../../sdk/transport.ts';
import { SignInRefused } from './authentication.ts';
import type { Host } from './config/host.ts';
import { findRoute, type Route } from './config/route.ts';
import { installKey } from './install-key.ts';
import { unlockKeyFile } from './key-file.ts';
import { openShell } from './open-shell.ts';
import { destinationOf, type SshOptions } from './options.ts';
import { resolvePath } from './user-files.ts';

export async function connect(
  options: SshOptions,
  { home, signal, password, onStage }: ConnectContext,
): Promise<Link> {
  const file = options.sshConfig && resolvePath(home, options.sshConfig);
  const { jumps, target } = await findRoute(destinationOf(options), { file, signal });
  const route = { jumps, target: withOwnKeys(target, options, home) };
  try {
    const channel = await openShell(
      { jumps, target: { ...route.target, password } },
      signal,
      onStage,
      options.shell,
    );
    return { to: channel.to, channel };
  } catch (error) {
    throw error instanceof SignInRefused ? asCredentialNeeded(error, route, { home, signal }) : error;
  }
}

function asCredentialNeeded(
  error: SignInRefused,
  route: Route,
  context: Pick<ConnectContext, 'home' | 'signal'>,
): Error {
  const { message, account, options } = error;
  const files = [...options.lockedFiles];
  if (files.length === 0 && !options.takesPassword) return error;
  return new CredentialNeeded(
    message,
    {
      passphrase: files.length > 0 ? { files } : null,
      password: options.takesPassword ? { account, canInstallKey: options.takesKeys } : null,
    },
    {
      unlock: (passphrase) => unlockKeyFile(files, passphrase),
      installKey: (password) => installKey(route, { ...context, password }),
    },
  );
}

/** The worker's keys are for the worker alone, not for its jump hosts. */
function withOwnKeys(host: Host, { identityFile, hostKey }: SshOptions, home: string): Host {
  const ownFiles = identityFile ? [resolvePath(home, identityFile)] : [];
  return {
    ...host,
    isWorker: true,
    hostKeys: { ...host.hostKeys, trustedFingerprint: hostKey },
    identities: { ...host.identities, files: [...ownFiles, ...host.identities.files] },
  };
}
