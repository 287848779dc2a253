import { SignInRefused } from './authentication.ts';
import { ConfigError } from './config/directives.ts';
import type { Route } from './config/route.ts';
import { NoCommonAlgorithm } from './failures.ts';
import { hasAuthorityFor } from './host-key-check.ts';

/**
 * Whether the system's `ssh` may get in where the built-in client has failed. A host that is down, or whose key is
 * in doubt, would fail in the same way again, unless the user's files hold something that only `ssh` understands.
 */
export async function mayNeedSystemSsh(failure: unknown, route: Route | undefined): Promise<boolean> {
  // Certificates, security keys, Kerberos and the macOS keychain may sign in with no sign of them in any file.
  if ([SignInRefused, NoCommonAlgorithm, ConfigError].some((type) => failure instanceof type)) return true;
  for (const host of route ? [...route.jumps, route.target] : [])
    if (host.hasSettingsForSsh || (await hasAuthorityFor(host))) return true;
  return false;
}
