import type { Context } from 'hono';
import type { Farm } from '../../model/farm.ts';
import { relativeRoot } from '../http/sub-path.ts';

/** What a link in a document begins with, so that it works wherever the document is read. */
export function baseUrlOf({ req }: Context, { web }: Farm): string {
  return web.publicUrl ?? new URL(req.url).origin;
}

/** Leads to a path of this master. The address is relative, so that it holds behind any proxy. */
export function redirectTo(context: Context, path: string): Response {
  return context.redirect(relativeRoot(context) + path.slice(1));
}
