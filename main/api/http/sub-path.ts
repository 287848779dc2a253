import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';

const removed = new WeakMap<IncomingMessage, { prefix: string; isBare: boolean }>();

/** The path of the farm's public URL, with no slash at its end. */
export function subPathOf(url: string | null): string {
  return url === null ? '' : new URL(url).pathname.replace(/\/$/, '');
}

/** Some proxies take the sub-path off a request and some leave it. After this, no route has to care. */
export function removeSubPath(request: IncomingMessage, publicUrl: string | null): void {
  const prefix = subPathOf(publicUrl);
  const rest = request.url?.startsWith(prefix) ? request.url.slice(prefix.length) : undefined;
  if (prefix === '' || rest === undefined || !/^([/?]|$)/.test(rest)) return;
  const isBare = !rest.startsWith('/');
  request.url = isBare ? `/${rest}` : rest;
  removed.set(request, { prefix, isBare });
}

/** The sub-path, if the request still had it. */
export function prefixOf({ env }: Context): string {
  return removed.get((env as HttpBindings).incoming)?.prefix ?? '';
}

/** The relative URL of the master's root. It holds at any sub-path, and needs nothing of the proxy. */
export function relativeRoot({ req }: Context): string {
  return `./${'../'.repeat(new URL(req.url).pathname.split('/').length - 2)}`;
}

/** Lets every route redirect to a path from the master's root, as if there were no sub-path. */
export function redirectBelow(publicUrl: () => string | null): MiddlewareHandler {
  return async (context, next) => {
    if (removed.get((context.env as HttpBindings).incoming)?.isBare)
      return context.redirect(`${prefixOf(context)}/${new URL(context.req.url).search}`);
    await next();
    const location = context.res.headers.get('location');
    if (subPathOf(publicUrl()) !== '' && location?.match(/^\/(?!\/)/))
      context.header('location', relativeRoot(context) + location.slice(1));
    return undefined;
  };
}
