import { finished } from 'node:stream';
import { encodeFrame, FrameDecoder, type Frame } from '../../../agent/protocol/frames.ts';
import type { Answer, Method, Params, Request } from '../../../agent/protocol/requests.ts';
import type { Channel } from '../../sdk/transport.ts';
import type { Timing } from '../timing.ts';
import { Heartbeat } from './heartbeat.ts';
import { replySchema, resultSchemas } from './reply-schemas.ts';

/** Far above what honest traffic queues. Only a worker that answers without reading gets here. */
const MAX_UNSENT_BYTES = 64 * 1024 * 1024;

const GOODBYE_MS = 2000;

const CLOSED = 'The connection was lost. Check that the worker is up and can be reached.';
const SILENT = 'The worker stopped answering. Check that it is up and can be reached.';
const GARBLED =
  'The worker sent something that no agent would. Check that nothing else writes to the connection.';

/** The request may or may not have arrived. */
export class ConnectionLost extends Error {}

interface Pending {
  /** Throws if the result is not of the expected shape. */
  accept(result: unknown, payload: Buffer): void;
  reject(error: Error): void;
}

/** The master's end of one connection to an agent, which it does not trust. */
export class AgentClient {
  /** Resolves with the reason when the connection is over. */
  readonly lost: Promise<ConnectionLost>;
  readonly #channel: Channel;
  readonly #heartbeat: Heartbeat;
  readonly #decoder = new FrameDecoder();
  readonly #pending = new Map<number, Pending>();
  readonly #unsent: Buffer[] = [];
  #announceLoss: ((loss: ConnectionLost) => void) | undefined;
  #loss: ConnectionLost | undefined;
  #serial = 0;

  constructor(channel: Channel, timing: Timing) {
    this.#channel = channel;
    this.lost = new Promise((resolve) => (this.#announceLoss = resolve));
    this.#heartbeat = new Heartbeat(
      timing,
      () => this.request('ping', null),
      () => this.#lose(SILENT),
    );
    channel.output.on('data', (bytes: Buffer) => this.#receive(bytes));
    finished(channel.output, { writable: false }, () => this.#lose(CLOSED));
  }

  get alive(): boolean {
    return !this.#loss;
  }

  request<M extends Method>(method: M, params: Params<M>, payload?: Buffer): Promise<Required<Answer<M>>> {
    if (this.#channel.input.writableLength > MAX_UNSENT_BYTES) this.#lose(GARBLED);
    return new Promise((resolve, reject) => {
      if (this.#loss) throw this.#loss;
      const request: Request<M> = { serial: ++this.#serial, method, params };
      const frame = encodeFrame(request, payload);
      this.#pending.set(request.serial, {
        accept: (result, bytes) => resolve({ result: resultSchemas[method].parse(result), payload: bytes }),
        reject,
      });
      this.#heartbeat.asked();
      if (this.#unsent.push(frame) === 1) process.nextTick(() => this.#send());
      // A piece of a file fills packets by itself, and must count against the limit at once.
      if (payload) this.#send();
    });
  }

  /** Sends a request whose failure needs no handling, because the next connection makes up for it. */
  tell<M extends Method>(method: M, params: Params<M>): void {
    this.request(method, params).catch(() => undefined);
  }

  probe(): void {
    if (this.alive) this.#heartbeat.probe();
  }

  /** Gives the connection up with no goodbye, so that to the agent it looks like a failure of the network. */
  cut(): void {
    this.#lose(CLOSED);
  }

  /** Says goodbye, and gives the agent a moment to hang up or exit. */
  async close({ retire } = { retire: false }): Promise<void> {
    this.tell('goodbye', { retire });
    const timer = setTimeout(() => this.#lose(SILENT), GOODBYE_MS);
    await this.lost;
    clearTimeout(timer);
    await this.#channel.close();
  }

  /** Sends the waiting frames in one write, since each write costs an SSH packet and wakes four processes. */
  #send(): void {
    const frames = this.#unsent.splice(0);
    if (frames.length > 0 && !this.#loss) this.#channel.input.write(Buffer.concat(frames));
  }

  #receive(bytes: Buffer): void {
    if (this.#loss) return;
    this.#heartbeat.heard();
    try {
      for (const frame of this.#decoder.push(bytes)) this.#settle(frame);
    } catch (error) {
      this.#lose(GARBLED, error);
    }
  }

  #settle({ message, payload }: Frame): void {
    const reply = replySchema.parse(message);
    const pending = this.#pending.get(reply.serial);
    if (!pending) throw new Error(`Nothing awaits reply ${reply.serial}.`);
    if ('error' in reply) pending.reject(new Error(reply.error));
    else pending.accept(reply.result, payload);
    this.#pending.delete(reply.serial);
  }

  #lose(reason: string, cause?: unknown): void {
    if (this.#loss) return;
    this.#loss = new ConnectionLost(reason, { cause });
    this.#heartbeat.stop();
    for (const pending of this.#pending.values()) pending.reject(this.#loss);
    this.#pending.clear();
    this.#announceLoss?.(this.#loss);
  }
}
