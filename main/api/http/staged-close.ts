import type { IncomingMessage, ServerResponse } from 'node:http';

/**
 * Asked to close, Node does so with a refused body unread, and the reset loses the client its answer. So only
 * the sending half is closed (RFC 9112, 9.6), while Hono discards the rest for half a second at most.
 */
export function closeInStages(request: IncomingMessage, response: ServerResponse): void {
  if (response.shouldKeepAlive || request.method === 'GET' || request.method === 'HEAD') return;
  response.shouldKeepAlive = true;
  response.once('finish', () => request.socket.end());
}
