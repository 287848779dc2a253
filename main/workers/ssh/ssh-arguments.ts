import type { ShellTarget } from '../../model/views/builds/shell.ts';
import { parseDestination } from './destination.ts';
import { HOST_KEY_ALGORITHMS } from './public-key.ts';

/** Prints a line of known_hosts for the key that the host shows, but only if that has the trusted fingerprint. */
const PRINT_IF_TRUSTED =
  'const [, trusted, shown, ...line] = process.argv; if (shown === atob(trusted)) console.log(...line)';

/** What makes the system's `ssh` reach a worker as the master does. `node` runs JavaScript on this machine. */
export function sshArguments(target: Extract<ShellTarget, { type: 'ssh' }>, node: string): string[] {
  const { destination, hostKey, identityFile, configFile } = target;
  const { host, user, port } = parseDestination(destination);
  const options = [
    'RemoteCommand=none',
    ...(identityFile === undefined ? [] : [`IdentityFile=${quote(identityFile.replaceAll('%', '%%'))}`]),
    ...(hostKey === undefined ? [] : trustOnly(hostKey, node)),
  ];
  return [
    ...(configFile === undefined ? [] : ['-F', configFile]),
    ...(user === undefined ? [] : ['-l', user]),
    ...(port === undefined ? [] : ['-p', String(port)]),
    ...options.flatMap((option) => ['-o', option]),
    '--',
    host,
  ];
}

/** ssh has no option for a fingerprint, so every other source of trust is shut off, and a command checks the key. */
function trustOnly(fingerprint: string, node: string): string[] {
  const trusted = Buffer.from(fingerprint).toString('base64');
  return [
    `KnownHostsCommand=${quote(node)} -e ${quote(PRINT_IF_TRUSTED)} -- ${quote(trusted)} %f %H %t %K`,
    // The host must show the same key as it does to the master, and not a certificate.
    `HostKeyAlgorithms=${HOST_KEY_ALGORITHMS.join(',')}`,
    'StrictHostKeyChecking=yes',
    'UserKnownHostsFile=none',
    'GlobalKnownHostsFile=none',
    'VerifyHostKeyDNS=no',
    'NoHostAuthenticationForLocalhost=no',
    'CheckHostIP=no',
    'UpdateHostKeys=no',
    // A shared connection would have been checked by other rules.
    'ControlPath=none',
  ];
}

/** Quotes a text as one word of ssh_config. */
export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
