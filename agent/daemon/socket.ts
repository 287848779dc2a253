import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { hasCode } from '../errors.ts';

/** The socket at which bridges find the daemon of the current folder. Only one daemon can hold it. */
export interface DaemonSocket {
  /** Null if no daemon listens. */
  dial(): Promise<Socket | null>;
  /** Null if another daemon listens. */
  claim(): Promise<Server | null>;
}

export async function tryConnect(path: string): Promise<Socket | null> {
  const socket = connect({ path });
  try {
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ECONNREFUSED', 'ECONNRESET')) return null;
    throw error;
  }
}

export async function tryListen(path: string): Promise<Server | null> {
  const server = createServer().listen({ path });
  try {
    await once(server, 'listening');
    return server;
  } catch (error) {
    if (hasCode(error, 'EADDRINUSE')) return null;
    throw error;
  }
}
