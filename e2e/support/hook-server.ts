import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type RequestListener } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Arrivals } from './arrivals.ts';

export interface HookRequest {
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface HookAnswer {
  readonly status: number;
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

/** Takes webhooks on loopback. An answer of null leaves the caller waiting. */
export class HookServer {
  readonly requests = new Arrivals<HookRequest>();
  url = '';
  port = 0;
  private server: ReturnType<typeof createServer>;
  private readonly listener: RequestListener = (incoming, response) => {
    void text(incoming).then((body) => {
      const request = { path: incoming.url ?? '', headers: incoming.headers, body };
      const answer = this.answer(request);
      if (answer) response.writeHead(answer.status, answer.headers).end(answer.body);
      this.requests.add(request);
    });
  };

  constructor(public answer: (request: HookRequest) => HookAnswer | null = () => ({ status: 204 })) {}

  async start(tls?: ServerOptions): Promise<this> {
    this.server = tls ? createSecureServer(tls, this.listener) : createServer(this.listener);
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    this.url = `${tls ? 'https' : 'http'}://127.0.0.1:${this.port}`;
    return this;
  }

  async close(): Promise<void> {
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }
}
