import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { getRequestListener } from '@hono/node-server';
import type { Hono } from 'hono';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Address } from '../../text/address.ts';
import { closeInStages } from './staged-close.ts';
import { removeSubPath } from './sub-path.ts';
import { createTlsServer, type TlsDeps } from './tls-server.ts';

export interface Listening {
  /** The address for clients on this machine. */
  readonly url: string;
  /** The address for other machines, if they are served by TLS. */
  readonly tlsUrl?: string;
  close(): Promise<void>;
}

/**
 * Handles the protocol upgrades that the master wants. Other offers, such as of HTTP/2, are served as plain requests.
 */
export interface Upgrades {
  readonly wants: (request: IncomingMessage) => boolean;
  readonly take: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
}

interface Settings {
  readonly upgrades?: Upgrades;
  readonly address: Address | null;
  readonly tls: TlsDeps | undefined;
  readonly publicUrl: () => string | null;
}

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 8010;

/** Starts the HTTP server. With no address, it listens on the usual port, or on any free port if that is taken. */
export async function listen(app: Hono, { address, tls, publicUrl, upgrades }: Settings): Promise<Listening> {
  // The globals are left alone, since in the desktop app they belong to Electron.
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const handle: RequestListener = (request, response) => {
    removeSubPath(request, publicUrl());
    closeInStages(request, response);
    void listener(request, response);
  };
  const options = { shouldUpgradeCallback: upgrades?.wants };
  const upgrading = (server: Server): Server => (upgrades ? server.on('upgrade', upgrades.take) : server);
  if (!tls) return open(upgrading(createServer(options, handle)), 'http', address);

  const secure = await open(upgrading(await createTlsServer(options, handle, tls)), 'https', address);
  // The certificate is for the farm's public name, by which this machine may not even reach itself.
  const local = await open(upgrading(createServer(options, handle)), 'http', { host: LOOPBACK, port: 0 });
  return {
    url: local.url,
    tlsUrl: secure.url,
    async close() {
      await Promise.all([local.close(), secure.close()]);
    },
  };
}

async function open(server: Server, scheme: string, address: Address | null): Promise<Listening> {
  try {
    await bind(server, address ?? { host: LOOPBACK, port: USUAL_PORT });
  } catch (error) {
    if (address) {
      const remedy = 'Choose another address with --listen, or web.listen in farm.yaml.';
      throw new UserError(
        'failed',
        `Cannot listen on ${address.host}:${address.port} (${messageOf(error)}). ${remedy}`,
      );
    }
    await bind(server, { host: LOOPBACK, port: 0 });
  }
  // Unlike closeAllConnections, this also ends those that never finish their TLS handshake.
  const sockets = new Set<{ destroy(): void }>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  const { address: bound, port } = server.address() as AddressInfo;
  const host = bound === '0.0.0.0' || bound === '::' ? LOOPBACK : bound;
  return {
    url: `${scheme}://${host.includes(':') ? `[${host}]` : host}:${port}`,
    async close() {
      const closed = once(server.close(), 'close');
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

async function bind(server: Server, { host, port }: Address): Promise<void> {
  await once(server.listen(port, host), 'listening');
}
