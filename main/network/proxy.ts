import { isIP } from 'node:net';
import { isAmong, isNetwork } from '../text/networks.ts';
import { isLoopback } from './loopback.ts';

/** Answers as a PAC script does, such as `PROXY gate:3128; DIRECT`. */
type SystemProxy = (url: string) => Promise<string>;

type Environment = Readonly<Record<string, string | undefined>>;

let systemProxy: SystemProxy | undefined;

/** Lets the desktop app supply the system's proxy settings, which Node cannot read. */
export function setSystemProxy(resolve: SystemProxy): void {
  systemProxy = resolve;
}

/** The HTTP proxy through which a URL is reached, if any. The environment comes before the system's settings. */
export async function proxyFor(
  url: URL,
  env: Environment = process.env,
  system = systemProxy,
): Promise<URL | undefined> {
  const valueOf = (name: string): string => (env[name.toLowerCase()] || env[name] || '').trim();
  if (isLoopback(hostOf(url)) || isExcepted(url, valueOf('NO_PROXY'))) return undefined;
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  if (valueOf(variable)) return parseProxy(valueOf(variable), variable);

  // The path of a webhook is its password, which a PAC script need not see.
  const choices = (await system?.(`${url.origin}/`)) ?? '';
  const [, kind, address] = /(?:^|;)\s*(?:DIRECT|(PROXY|HTTPS) ([^;\s]+))/.exec(choices) ?? [];
  return address ? new URL(`${kind === 'HTTPS' ? 'https' : 'http'}://${address}`) : undefined;
}

/** A URL's host, without the brackets of an IPv6 address. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

/** A SOCKS proxy is passed over, since the host may well be within reach without it. */
function parseProxy(value: string, variable: string): URL | undefined {
  if (/^socks/i.test(value) && value.includes('://')) return undefined;
  const text = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  // The message does not quote the value, since it may hold a password.
  throw new Error(`${variable} is not the address of a proxy. Write it as http://host:port`);
}

/** Reads NO_PROXY: `*`, a domain with all below it, an address or a range. A name or address may have a port. */
function isExcepted(url: URL, list: string): boolean {
  const host = hostOf(url).replace(/\.$/, '');
  return (list.toLowerCase().match(/[^\s,]+/g) ?? []).some((entry) => {
    if (entry === '*') return true;
    const [, written = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
    if (port !== undefined && Number(port) !== portOf(url)) return false;
    const name = written.replace(/^\*?\.|[[\]]|\.$/g, '');
    if (isIP(host)) return isNetwork(name) && isAmong(host, [name]);
    return host === name || host.endsWith(`.${name}`);
  });
}
