export interface Address {
  readonly host: string;
  readonly port: number;
}

export const ADDRESS_HELP = 'expected HOST:PORT, such as 127.0.0.1:8010, or a port alone';

/** Reads `HOST:PORT`, `[IPv6]:PORT`, or a port alone, which means loopback. */
export function parseAddress(text: string): Address | undefined {
  const match = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d{1,5})$/i.exec(text);
  const port = Number(match?.[3]);
  return match && port <= 65_535 ? { host: match[1] ?? match[2] ?? '127.0.0.1', port } : undefined;
}
