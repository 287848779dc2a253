import { once } from 'node:events';
import type { WebSocket } from 'ws';

// A worker that dials in opens a WebSocket, and joins it to a shell. From there on it is like any other.

/** Below the master's URL. */
export const DIAL_PATH = '/dial-in';

/** Says `cmd` if the shell is that of Windows. */
export const SHELL_HEADER = 'x-headrace-shell';

/** The close code with which the master says not to call again. */
export const DISMISSED = 4000;

/** Above the largest frame of the agent's protocol. */
export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

const CLOSING_MS = 1000;

/** Closes a WebSocket, by force after a second, since a peer that is gone never answers. */
export async function hangUp(socket: WebSocket, code?: number, reason?: string): Promise<void> {
  if (socket.readyState === socket.CLOSED) return;
  const timer = setTimeout(() => socket.terminate(), CLOSING_MS);
  const closed = once(socket, 'close').catch(() => undefined);
  socket.close(code, reason);
  await closed;
  clearTimeout(timer);
}
