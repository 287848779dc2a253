import { messageOf } from '../../errors/user-error.ts';
import { resolvePath } from '../../files/user-path.ts';
import { type ConnectContext, CredentialNeeded, type Link } from '../../sdk/transport.ts';
import { SignInRefused } from './authentication.ts';
import type { Host } from './config/host.ts';
import { findRoute, type Route } from './config/route.ts';
import { mayNeedSystemSsh } from './fallback.ts';
import { installKey } from './install-key.ts';
import { unlockKeyFile } from './key-file.ts';
import { openShell } from './open-shell.ts';
import { destinationOf, shellTargetOf, type SshOptions } from './options.ts';
import { openWithSystemSsh } from './system-ssh.ts';

/** Tries the built-in client, which can ask the user about keys and passwords, and then if need be the system's `ssh`. */
export async function connect(
  options: SshOptions,
  { home, signal, password, onStage }: ConnectContext,
): Promise<Link> {
  const { shell } = options;
  const shellTarget = shellTargetOf(options, home);
  let route: Route | undefined;
  try {
    const { jumps, target } = await findRoute(destinationOf(options), {
      file: shellTarget.configFile,
      signal,
    });
    route = { jumps, target: withOwnKeys(target, options, home) };
    const channel = await openShell({ jumps, target: { ...route.target, password } }, signal, onStage, shell);
    return { to: channel.to, channel };
  } catch (error) {
    const isSignInFailure = error instanceof SignInRefused;
    const failure = isSignInFailure && route ? asCredentialNeeded(error, route, { home, signal }) : error;
    // The system's `ssh` is not tried with a password, since the user was asked for one only after `ssh` had failed.
    if (signal.aborted || password !== undefined || !(await mayNeedSystemSsh(error, route))) throw failure;
    const areKeysVerified = isSignInFailure && error.options.isWorker;
    return openWithSystemSsh({ shellTarget, route, areKeysVerified, shell, home, signal }).catch(
      (second: unknown) => {
        signal.throwIfAborted();
        // The first failure keeps its type, by which the user is asked about a key or for a password.
        if (failure instanceof Error && !isSignInFailure)
          failure.message += ` The system's ssh did not get in either: ${messageOf(second)}`;
        throw failure;
      },
    );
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
