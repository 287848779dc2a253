import { Hono } from 'hono';
import type { Extension } from '../../api/app.ts';
import type { Access } from '../../api/auth/access.ts';
import { problem } from '../../api/http/problem.ts';
import { failureFeed, type FeedDeps } from './feeds.ts';
import { type ImportDeps, importRoute } from './import-route.ts';
import { oldAddresses } from './old-addresses.ts';
import { xmlRpc, type XmlRpcDeps } from './xmlrpc/xmlrpc.ts';

type Deps = ImportDeps & FeedDeps & XmlRpcDeps & { readonly access: Pick<Access, 'require'> };

/** What the master serves for those who come from Buildbot: its feeds, XML-RPC and page addresses, and the import. */
export function buildbotWeb(deps: Deps): Extension {
  const mayView = deps.access.require('view');
  const pages = new Hono();
  pages
    .get('/rss', mayView, failureFeed(deps, 'rss'))
    .get('/atom', mayView, failureFeed(deps, 'atom'))
    .post('/xmlrpc', mayView, xmlRpc(deps))
    .get('/xmlrpc', () => problem(405, 'This address takes XML-RPC calls, by POST.'))
    .route('/', oldAddresses(deps.clock));
  return { endpoints: [importRoute(deps)], pages };
}
