import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import { UserError } from '../errors/user-error.ts';
import type { Web } from '../model/farm.ts';
import { Throttled } from '../users/throttle.ts';
import type { InboundRegistry } from '../workers/inbound/inbound-registry.ts';
import { DIAL_PATH } from '../workers/inbound/protocol.ts';
import { arrivalOf } from './http/arrival.ts';
import { problem, problemOf } from './http/problem.ts';
import type { Upgrades } from './http/server.ts';
import { subPathOf } from './http/sub-path.ts';

interface Deps {
  readonly inboundRegistry: Pick<InboundRegistry, 'take'>;
  readonly web: () => Web;
  readonly log: Logger;
}

/**
 * The WebSocket endpoint to which inbound workers connect. It needs no origin check, since a web page cannot send the
 * header that holds a worker's token.
 */
export function dialIn({ inboundRegistry, web, log }: Deps): Upgrades {
  function addressOf({ socket, headers }: IncomingMessage): string {
    const forwardedFor = headers['x-forwarded-for']?.toString();
    const facts = { url: 'http://localhost', prefix: '', peer: socket.remoteAddress ?? '', forwardedFor };
    return arrivalOf(facts, web()).address;
  }

  function answerTo(error: unknown): Response {
    if (error instanceof UserError)
      return error.kind === 'forbidden' && !(error instanceof Throttled)
        ? problem(401, error.message)
        : problemOf(error);
    log.error({ err: error }, 'A connection from a worker failed');
    return problem(500, "An internal error in Headrace. The master's log has the details.");
  }

  const wants = ({ url }: IncomingMessage): boolean =>
    url === DIAL_PATH || url === subPathOf(web().publicUrl) + DIAL_PATH;

  return {
    wants,
    take(request, socket, head) {
      socket.on('error', () => socket.destroy());
      // Node before 22.21 hands over every upgrade, without asking `wants`.
      if (!wants(request)) void rejectUpgrade(socket, problem(400, 'Send this request without "Upgrade".'));
      else
        inboundRegistry
          .take({ request, socket, head, address: addressOf(request) })
          .catch((error: unknown) => rejectUpgrade(socket, answerTo(error)));
    },
  };
}

async function rejectUpgrade(socket: Duplex, response: Response): Promise<void> {
  const body = await response.text();
  const headers = [...response.headers, ['content-length', Buffer.byteLength(body)], ['connection', 'close']];
  const status = `HTTP/1.1 ${response.status} ${STATUS_CODES[response.status] ?? ''}`;
  socket.end([status, ...headers.map((pair) => pair.join(': ')), '', body].join('\r\n'), () =>
    socket.destroy(),
  );
}
