import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { type Context, Hono, type MiddlewareHandler } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import type { Clock } from '../../concurrency/clock.ts';
import { BYTES } from '../../contract/media-types.ts';
import { PASS, Passes } from '../auth/passes.ts';
import { redirectTo } from './links.ts';
import { findPublicFile, type PublicFile } from './public-folder.ts';

interface Deps {
  readonly folder: string;
  readonly clock: Clock;
  readonly mayView: MiddlewareHandler;
}

const SCOPE = 'public_html';

const HEADERS = {
  // With no origin, a page gets neither the UI's cookie nor its storage, and the API refuses its calls.
  'content-security-policy':
    'sandbox allow-scripts allow-forms allow-downloads allow-popups allow-popups-to-escape-sandbox',
  // A browser refuses to open a sandboxed page with any other opener policy.
  'cross-origin-opener-policy': 'unsafe-none',
  'cross-origin-resource-policy': 'cross-origin',
  'cache-control': 'no-cache',
};

/** Serves the folder `public_html`. A page is shown under a pass that opens only this folder. */
export function publicHtml({ folder, clock, mayView }: Deps): Hono {
  const passes = new Passes(clock);
  const app = new Hono();
  app
    .get(`/public/:pass{${PASS}}/*`, async (context) => {
      const { pathname, search } = new URL(context.req.url);
      const path = pathname.replace(/^\/[^/]*\/[^/]*\/*/, '/');
      const found = passes.opens(context.req.param('pass'), SCOPE) && (await findPublicFile(folder, path));
      // The path is retried without its pass. It may be a page's relative link to the UI, or a bookmark whose pass has
      // expired.
      if (!found) return redirectTo(context, path + search);
      if (found.isIndex && !pathname.endsWith('/')) return redirectTo(context, `${pathname}/${search}`);
      return send(context, found, { 'access-control-allow-origin': '*' });
    })
    .get('*', async (context, next) => {
      const url = new URL(context.req.url);
      const found = url.pathname !== '/' && (await findPublicFile(folder, url.pathname));
      if (!found) return next();
      return mayView(context, async () => {
        url.searchParams.delete('token');
        const isForBrowser =
          /\.x?html?$/i.test(found.file) && context.req.header('accept')?.includes('text/html');
        const pass = passes.issue(SCOPE);
        context.res = isForBrowser
          ? redirectTo(context, `/public/${pass}${url.pathname}${url.search}`)
          : await send(context, found);
      });
    });
  return app;
}

async function send({ req }: Context, { file, size }: PublicFile, more = {}): Promise<Response> {
  const headers = {
    ...HEADERS,
    ...more,
    'content-type': getMimeType(file.toLowerCase()) ?? BYTES,
    'content-length': String(size),
  };
  // The body of a HEAD is never read, so its file would stay open.
  if (req.method === 'HEAD' || size === 0) return new Response(null, { headers });
  const content = (await open(file)).createReadStream({ end: size - 1 });
  return new Response(Readable.toWeb(content) as ReadableStream, { headers });
}
