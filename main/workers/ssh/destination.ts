import { isIPv6 } from 'node:net';
import { UserError } from '../../errors/user-error.ts';

export interface Destination {
  /** A name, an address without brackets, or an alias. */
  readonly host: string;
  readonly user?: string;
  readonly port?: number;
}

// Both names reach a shell through ProxyCommand, so neither may look like an option or hold syntax.
const HOST_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.+-]*$/u;
const USER_NAME = /^[\p{L}\p{N}_](?:\\?[\p{L}\p{N}_.+@-])*$/u;

const HOST_AND_PORT = /^(?:\[(?<bracketed>.*)\]|(?<bare>[^:]*))(?::(?<port>.*))?$/;

export function isUserName(text: string): boolean {
  return USER_NAME.test(text);
}

export function isPort(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535;
}

/** Reads `[ssh://][user@]host[:port]`. An IPv6 address needs brackets only before a port. */
export function parseDestination(text: string): Destination {
  const rest = text.replace(/^ssh:\/\/(.*?)\/?$/, '$1');
  const at = rest.lastIndexOf('@');
  const user = at < 0 ? undefined : rest.slice(0, at);
  const address = rest.slice(at + 1);
  // Node's test for IPv6 is slow on its first call, which would be during the master's start.
  const parts = address.includes(':') && isIPv6(address) ? undefined : HOST_AND_PORT.exec(address)?.groups;
  const host = parts?.bracketed ?? parts?.bare ?? address;
  const port = parts?.port;

  const invalid = (advice: string): UserError =>
    new UserError('invalid', `${JSON.stringify(text)} is not an SSH host. ${advice}`);
  if (!HOST_NAME.test(host) && !isIPv6(host)) {
    throw invalid('Write host, user@host or host:port, with no spaces, shell syntax or leading "-".');
  }
  if (user !== undefined && !isUserName(user)) {
    throw invalid('Write a user name before the "@", with no spaces, shell syntax or leading "-".');
  }
  if (port !== undefined && !isPort(port)) throw invalid('Write a port from 1 to 65535 after the ":".');
  return { host, user, port: port === undefined ? undefined : Number(port) };
}

export function formatDestination({ host, user, port }: Destination): string {
  const address = port === undefined ? host : `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return user === undefined ? address : `${user}@${address}`;
}
