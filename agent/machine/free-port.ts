import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

const REMEMBERED_PORTS = 100;

/**
 * The ports that were given out lately. The system may offer them again, since their services may not be listening
 * yet.
 */
let recent: number[] = [];

/** A TCP port on which nothing listens. */
export async function findFreePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  if (recent.includes(port)) return findFreePort();
  recent = [port, ...recent].slice(0, REMEMBERED_PORTS);
  return port;
}
