import { UserError } from '../../errors/user-error.ts';
import { localNetworkAdvice } from '../../network/local-network.darwin.ts';
import type { Host } from './config/host.ts';

const QUOTED_LENGTH = 60;
/** What OpenSSH says in place of its greeting. */
const TURNED_AWAY = /^(?:Exceeded MaxStartups|Not allowed at this time)/;

export type ConnectionError = Error & { code?: string | number; level?: string };

/** What is known about a connection at the moment that it fails. */
export interface Progress {
  /** The first bytes from the host. */
  greeting?: string;
  keyVerified?: boolean;
  /** What a ProxyCommand has written to stderr, with advice. */
  remarks?: () => string;
}

export class NoCommonAlgorithm extends UserError {}

export function connectFailure(host: Host, error: ConnectionError, progress: Progress): UserError {
  if (error instanceof UserError) return error;
  if (error.message.includes('no matching'))
    return new NoCommonAlgorithm(
      'failed',
      `${host.label} shares no algorithm with Headrace (${error.message}).`,
    );
  return new UserError('failed', notSsh(host, progress) ?? explain(host, error, progress));
}

export function timeoutFailure(host: Host, progress: Progress): UserError {
  const { label, timeoutSeconds } = host;
  const advice =
    progress.remarks?.() ?? 'Check that it is up, and that no firewall or missing VPN is in the way.';
  const message = progress.keyVerified
    ? `Signing in to ${label} took over ${timeoutSeconds} s. Check its load, and whether ssh-agent waits for approval, or raise ConnectTimeout.`
    : `${label} did not answer within ${timeoutSeconds} s. ${advice}`;
  return new UserError('failed', notSsh(host, progress) ?? message);
}

export function lostConnection({ label }: Host, error?: ConnectionError): UserError {
  if (error instanceof UserError) return error;
  const reason =
    error?.level === 'client-timeout' ? 'it stopped answering' : (error?.message ?? 'it hung up');
  return new UserError(
    'failed',
    `The connection to ${label} was lost (${reason}). Check the host and the network.`,
  );
}

function notSsh({ label }: Host, { greeting, keyVerified }: Progress): string | undefined {
  if (greeting === undefined || keyVerified || /^SSH-/m.test(greeting)) return undefined;
  const firstLine = greeting.trim().replace(/[\r\n].*/s, '');
  const quoted = firstLine.slice(0, QUOTED_LENGTH).replace(/[^ -~]/g, '?');
  if (TURNED_AWAY.test(firstLine))
    return `${label} takes no connection just now ("${quoted}"). If that lasts, check MaxStartups and PerSourcePenalties in its sshd_config.`;
  return `${label} is not an SSH server: it answered "${quoted}". Check the port.`;
}

function explain({ label, hostName, port }: Host, error: ConnectionError, progress: Progress): string {
  switch (String(error.code)) {
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
    case 'EAI_FAIL':
      return `The name ${hostName} cannot be found. Check its spelling, and your network or VPN.`;
    case 'ECONNREFUSED':
      return `${label} refused the connection. Check that an SSH server listens on port ${port}.`;
    case 'EHOSTDOWN':
    case 'EHOSTUNREACH':
    case 'ENETUNREACH':
    case 'ETIMEDOUT':
      return (
        [
          `${label} cannot be reached (${error.code}). Check that it is up, and your network or VPN`,
          ...localNetworkAdvice(String(error.code)),
        ].join('. ') + '.'
      );
  }
  if (progress.greeting === undefined) {
    return `${label} gave no SSH greeting (${error.message}). Check the port, and whether the host limits or bans connections.`;
  }
  return `The connection to ${label} failed before signing in (${error.message}). Look in the log of its SSH server.`;
}
