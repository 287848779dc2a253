import { Agent, type RequestOptions } from 'node:https';
import { isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import { type ConnectionOptions, connect } from 'node:tls';
import { systemTrust } from './authorities.ts';
import { proxyFor } from './proxy.ts';
import { openTunnel } from './tunnel.ts';

/** Connects as the rest of the system does: through its proxy, and trusting its authorities. */
export class SystemHttpsAgent extends Agent {
  /** The signal ends the wait for a proxy, which a request cannot do while it has no socket. */
  constructor(private readonly signal: AbortSignal) {
    super();
  }

  override createConnection(
    options: RequestOptions,
    done: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    this.open(options).then((socket) => done(null, socket), done as (error: unknown) => void);
  }

  private async open(options: RequestOptions): Promise<Duplex> {
    const host = options.host ?? '';
    const target = new URL(`https://${isIPv6(host) ? `[${host}]` : host}:${options.port ?? 443}`);
    const proxy = await proxyFor(target);
    const socket = proxy && (await openTunnel(proxy, target, this.signal));
    return connect({ ...(options as ConnectionOptions), socket, secureContext: systemTrust() });
  }
}
