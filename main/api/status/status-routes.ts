import { Hono } from 'hono';
import type { Store } from '../../store/store.ts';
import type { Access } from '../auth/access.ts';
import type { EventFeed } from '../events/event-feed.ts';
import { LOG, logRoutes } from '../routes/builds/logs.ts';
import { pngBadge, svgBadge } from './badges.ts';
import { ccTray } from './cctray.ts';
import type { MetricsDeps } from './farm-metrics.ts';
import { htmlReports } from './html-reports.ts';
import { metrics } from './metrics.ts';
import { publicHtml } from './public-html.ts';

export interface StatusDeps extends MetricsDeps {
  readonly store: MetricsDeps['store'] & Pick<Store, 'artifacts' | 'logs' | 'stepEnvironments'>;
  readonly access: Pick<Access, 'require'>;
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
    .get('/last_build/:name{.+}/status.svg', mayView, svgBadge(deps))
    .get('/last_build/:name{.+}/status.png', mayView, pngBadge(deps))
    .get('/cc.xml', mayView, ccTray(deps))
    .get('/metrics', mayView, metrics(deps))
    .route('/', logs)
    .route('/', htmlReports({ store: deps.store, clock: deps.clock, mayView }))
    .route('/', publicHtml({ folder: deps.publicFolder, clock: deps.clock, mayView }));
  return app;
}
