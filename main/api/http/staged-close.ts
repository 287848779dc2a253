import type { IncomingMessage, ServerResponse } from 'node:http';

/**
 * Makes sure that a client which sent "Connection: close" still gets its error response. Node would close the socket
 * with the body unread, and the TCP reset would discard the response. So only the sending half is closed (RFC 9112,
 * 9.6), while Hono drains the body for at most half a second.
 */
export function closeInStages(request: IncomingMessage, response: ServerResponse): void {
  if (response.shouldKeepAlive || request.method === 'GET' || request.method === 'HEAD') return;
  response.shouldKeepAlive = true;
  response.once('finish', () => request.socket.end());
}
