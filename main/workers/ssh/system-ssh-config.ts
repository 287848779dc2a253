import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { platform } from './platform.ts';
import { quote } from './ssh-arguments.ts';
import { userFolder } from './user-files.ts';

const DEFAULT_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa', 'id_ed25519_sk', 'id_ecdsa_sk'];

/** The first value of a keyword wins, so these hold whatever the user's files say. */
const RULES = [
  'BatchMode yes',
  // With "no", ssh would go on after a changed key.
  'StrictHostKeyChecking yes',
  'NoHostAuthenticationForLocalhost no',
  'UpdateHostKeys no',
  'ControlMaster no',
  // Builds must get none of the user's credentials.
  'ForwardAgent no',
  'ForwardX11 no',
  'Tunnel no',
  'PermitLocalCommand no',
  'ServerAliveInterval 6',
  'ServerAliveCountMax 3',
];

/**
 * The text of a file for `ssh -F`, which wraps the user's configuration. Unlike `-o`, such a file also binds the `ssh`
 * that is started for each jump host. `file` is the worker's `sshConfig`.
 */
export function systemSshConfig(file: string | undefined, mayShareConnection: boolean): string {
  const [user, system] = [userFolder(), platform.systemFolder()];
  const included = file === undefined ? [join(user, 'config'), join(system, 'ssh_config')] : [file];
  const bothFiles = (path: string): string => `${quote(path)} ${quote(`${path}2`)}`;
  return [
    ...RULES,
    ...(mayShareConnection ? [] : ['ControlPath none']),
    ...included.filter((path) => existsSync(path)).map((path) => `Include ${quote(path)}`),
    // ssh does not go by HOME, as the built-in client does, and both must read the same files.
    `UserKnownHostsFile ${bothFiles(literal(join(user, 'known_hosts')))}`,
    `GlobalKnownHostsFile ${bothFiles(join(system, 'ssh_known_hosts'))}`,
    '',
  ].join('\n');
}

/** The options that name the key files which apply where the configuration names none. */
export function defaultKeyOptions(): string[] {
  return DEFAULT_KEYS.map((name) => `IdentityFile=${quote(literal(join(userFolder(), name)))}`);
}

function literal(path: string): string {
  return path.replaceAll('%', '%%');
}
