import { isLoopback } from '../../network/loopback.ts';
import { type MailOptions, parseRelayhost } from './options.ts';

/** How to reach an SMTP server. */
export interface Relay {
  readonly host: string;
  readonly port: number;
  readonly encryption: 'implicit' | 'required' | 'if offered' | 'none';
  readonly checksCertificate: boolean;
}

const PORTS = { auto: 25, none: 25, starttls: 587, implicit: 465 };

/** Some relays, Google's among them, refuse a client that greets them with no domain of its own. */
export function defaultClientName(hostname: string, sender: string): string {
  return hostname.includes('.') ? hostname : sender.slice(sender.lastIndexOf('@') + 1);
}

export function relayOf(options: Pick<MailOptions, 'relayhost' | 'tls' | 'user' | 'caFile'>): Relay {
  const { relayhost, tls, user, caFile } = options;
  const { host = relayhost, port = PORTS[tls] } = parseRelayhost(relayhost) ?? {};
  if (tls !== 'auto')
    return { host, port, encryption: tls === 'starttls' ? 'required' : tls, checksCertificate: true };

  // On loopback nothing leaves the machine, and a local server's certificate is usually self-signed.
  const isLocal = isLoopback(host);
  const checksCertificate = !isLocal || caFile !== undefined;
  if (port === PORTS.implicit) return { host, port, encryption: 'implicit', checksCertificate };
  // Whoever can strip the offer of STARTTLS must not get the password.
  return {
    host,
    port,
    encryption: user === undefined || isLocal ? 'if offered' : 'required',
    checksCertificate,
  };
}
