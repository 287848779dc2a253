import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import type { Web } from '../../model/farm.ts';
import { isAmong } from '../../text/networks.ts';
import { prefixOf } from './sub-path.ts';

/** How a request reached the master. */
export interface Arrival {
  /** The client's address, even behind a trusted proxy. */
  readonly address: string;
  /** The master's URL as the client knows it, with no slash at its end. */
  readonly root: string;
}

export interface RequestFacts {
  readonly url: string;
  /** The sub-path that was taken off the URL. */
  readonly prefix: string;
  readonly peer: string;
  readonly forwardedFor: string | undefined;
}

export function requestFactsOf(context: Context): RequestFacts {
  const { req } = context;
  const peer = (context.env as HttpBindings).incoming.socket.remoteAddress ?? '';
  return { url: req.url, prefix: prefixOf(context), peer, forwardedFor: req.header('x-forwarded-for') };
}

export function arrivalOf(
  { url, prefix, peer, forwardedFor }: RequestFacts,
  { publicUrl, trustedProxies }: Web,
): Arrival {
  // Each proxy adds the address that it was called from. Anything before the last untrusted address may be forged.
  const hops = [...(forwardedFor?.split(',') ?? []), peer].map((hop) => hop.trim().replace(/^::ffff:/i, ''));
  const client = Math.max(
    0,
    hops.findLastIndex((hop) => !isAmong(hop, trustedProxies)),
  );
  const isProxied = client < hops.length - 1;

  const { origin, host } = new URL(url);
  const isPublic = publicUrl !== null && (isProxied || host === new URL(publicUrl).host);
  return { address: hops[client] ?? '', root: isPublic ? publicUrl : origin + prefix };
}
