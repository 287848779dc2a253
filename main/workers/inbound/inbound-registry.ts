import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Farm } from '../../model/farm.ts';
import type { Link } from '../../sdk/transport.ts';
import { digestOf } from '../../store/digest.ts';
import type { Settings } from '../../store/settings.ts';
import { Throttle } from '../../users/throttle.ts';
import { DISMISSED, hangUp, MAX_MESSAGE_BYTES, SHELL_HEADER } from './protocol.ts';
import { WorkerTokens } from './worker-tokens.ts';

interface Deps {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly log: Logger;
  readonly farm: () => Farm;
  readonly workers: { inboundConnection(name: string): { answer(call: Link): void } | undefined };
}

export interface Call {
  readonly request: IncomingMessage;
  readonly socket: Duplex;
  /** What came after the request's head. */
  readonly head: Buffer;
  /** The caller's address, even behind a trusted proxy. */
  readonly address: string;
}

/** Takes the calls of inbound workers, and hands each to its worker's connection. */
export class InboundRegistry {
  readonly #deps: Deps;
  readonly #tokens: WorkerTokens;
  readonly #throttle = new Throttle();
  readonly #calls = new Map<string, WebSocket>();

  constructor(deps: Deps) {
    this.#deps = deps;
    this.#tokens = new WorkerTokens(deps.settings.of('workerTokens'));
  }

  tokenOf(worker: string): string {
    return this.#tokens.of(worker);
  }

  tokenHolders(): string[] {
    return this.#tokens.holders();
  }

  renewToken(worker: string): void {
    this.#tokens.renew(worker);
    this.#dismiss(worker, 'This worker has been given a new token.');
  }

  /** Drops the tokens of workers that have left farm.yaml, so that none gets in when its name is used again. */
  review(): void {
    const { workers } = this.#deps.farm();
    this.#tokens.keepOnly((name) => workers.get(name)?.type === 'inbound');
  }

  /** Accepts a worker's call. If it throws, the socket stays open so that the error can be sent. */
  async take({ request, socket, head, address }: Call): Promise<void> {
    const { WebSocketServer, createWebSocketStream } = await import('ws');
    const worker = this.#identify(request, address);
    const connection = this.#deps.workers.inboundConnection(worker);
    if (!connection) throw new UserError('conflict', `"${worker}" is drained, or farm.yaml has errors.`);

    const server = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
    server.handleUpgrade(request, socket, head, (call) => {
      this.#dismiss(worker, 'Another agent has dialled in with the same token.');
      this.#calls.set(worker, call);
      call.once('close', () => this.#calls.get(worker) === call && this.#calls.delete(worker));
      this.#deps.log.info({ worker, address }, 'worker has dialled in');

      // A failure shows as the end of the output.
      const stream = createWebSocketStream(call).on('error', () => undefined);
      connection.answer({
        to: request.headers[SHELL_HEADER] === 'cmd' ? 'cmd' : 'shell',
        channel: { input: stream, output: stream, diagnostics: () => '', close: () => hangUp(call) },
      });
    });
  }

  #identify(request: IncomingMessage, address: string): string {
    const token = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    // Counted by token as well as by address, so that one stale token does not shut out its neighbours.
    const attempt = [digestOf(token), address, this.#deps.clock.now()] as const;
    this.#throttle.check(...attempt);
    const worker = this.#tokens.holderOf(token);
    if (worker !== undefined) return worker;
    this.#throttle.count(...attempt);
    this.#deps.log.warn({ address }, 'A call with a wrong worker token');
    throw new UserError(
      'forbidden',
      'No worker has this token. It may have been renewed, or its worker removed or renamed.',
    );
  }

  #dismiss(worker: string, reason: string): void {
    const call = this.#calls.get(worker);
    if (call) void hangUp(call, DISMISSED, reason);
  }
}
