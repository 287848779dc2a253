import { Hono } from 'hono';
import type { Access } from '../auth/access.ts';
import type { EventFeed } from '../events/event-feed.ts';
import { problem } from '../http/problem.ts';
import { LOG, logRoutes } from '../routes/logs.ts';
import { pngBadge, svgBadge } from './badges.ts';
import { ccTray } from './cctray.ts';
import type { MetricsDeps } from './farm-metrics.ts';
import { failureFeed } from './feeds.ts';
import { metrics } from './metrics.ts';
import { oldAddresses } from './old-addresses.ts';
import { publicHtml } from './public-html.ts';
import { xmlRpc } from './xmlrpc/xmlrpc.ts';

export interface StatusDeps extends MetricsDeps {
  readonly access: Access;
  readonly events: EventFeed;
  readonly pagesFolder: string;
  readonly publicFolder: string;
}

/** What is served outside the API, at the addresses that other programs expect. */
export function statusRoutes(deps: StatusDeps): Hono {
  const mayView = deps.access.require('view');
  // A log's text has the same path here as in the API.
  const logs = new Hono();
  logs.use(`${LOG}/:form`, mayView);
  for (const endpoint of logRoutes(deps)) endpoint.addTo(logs);

  const app = new Hono();
  app
    .get('/rss', mayView, failureFeed(deps, 'rss'))
    .get('/atom', mayView, failureFeed(deps, 'atom'))
    .get('/last_build/:name/status.svg', mayView, svgBadge(deps))
    .get('/last_build/:name/status.png', mayView, pngBadge(deps))
    .get('/cc.xml', mayView, ccTray(deps))
    .get('/metrics', mayView, metrics(deps))
    .post('/xmlrpc', mayView, xmlRpc(deps))
    .get('/xmlrpc', () => problem(405, 'This address takes XML-RPC calls, by POST.'))
    .route('/', logs)
    .route('/', oldAddresses(deps.clock))
    .route('/', publicHtml({ folder: deps.publicFolder, clock: deps.clock, mayView }));
  return app;
}
