import { Hono } from 'hono';
import { TrieRouter } from 'hono/router/trie-router';
import { secureHeaders } from 'hono/secure-headers';
import type { Logger } from 'pino';
import { MissingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import { explainMissing } from '../model/views/farm/unapplied-config.ts';
import { type SignInDeps, signInRoutes } from './auth/sign-in.ts';
import type { Endpoint } from './endpoint.ts';
import { forgeHooks, type HookDeps } from './hooks/forge-hooks.ts';
import { applyContentPolicy } from './http/content-policy.ts';
import { servePages } from './http/pages.ts';
import { problem, problemOf } from './http/problem.ts';
import { redirectBelow } from './http/sub-path.ts';
import { aboutRoutes } from './routes/farm/about.ts';
import { activityRoutes } from './routes/builds/activity.ts';
import { artifactRoutes } from './routes/builds/artifacts.ts';
import { auditRoutes } from './routes/farm/audit.ts';
import { builderRoutes } from './routes/builds/builders.ts';
import { buildRoutes } from './routes/builds/builds.ts';
import { cacheRoutes } from './routes/builds/caches.ts';
import { changeRoutes } from './routes/starting/changes.ts';
import { configRoutes } from './routes/farm/config.ts';
import { coverageRoutes } from './routes/results/coverage.ts';
import { eventRoutes } from './routes/events.ts';
import { farmRoutes } from './routes/farm/farm.ts';
import { findingRoutes } from './routes/results/findings.ts';
import { flakyRoutes } from './routes/results/flaky.ts';
import { inboundWorkerRoutes } from './routes/workers/inbound-workers.ts';
import { logRoutes } from './routes/builds/logs.ts';
import { masterLogRoutes } from './routes/farm/master-log.ts';
import { ownAccountRoutes } from './routes/farm/own-account.ts';
import { problemRoutes } from './routes/results/problems.ts';
import { projectStatusRoutes } from './routes/results/project-status.ts';
import { projectRoutes } from './routes/farm/projects.ts';
import { pushedChangeRoutes } from './routes/starting/pushed-changes.ts';
import { queueRoutes } from './routes/starting/queue.ts';
import { reporterRoutes } from './routes/farm/reporters.ts';
import { runRoutes } from './routes/starting/runs.ts';
import { secretRoutes } from './routes/farm/secrets.ts';
import { shellRoutes } from './routes/builds/shell.ts';
import { repositoryStatusRoutes } from './routes/results/status.ts';
import { storageRoutes } from './routes/farm/storage.ts';
import { trendRoutes } from './routes/builds/trends.ts';
import { tryRoutes } from './routes/starting/try.ts';
import { userRoutes } from './routes/farm/users.ts';
import { workerAccessRoutes } from './routes/workers/worker-access.ts';
import { workerDetailRoutes } from './routes/workers/worker-details.ts';
import { workerRoutes } from './routes/workers/workers.ts';
import { type StatusDeps, statusRoutes } from './status/status-routes.ts';

const ROUTES = [
  farmRoutes,
  aboutRoutes,
  configRoutes,
  projectRoutes,
  secretRoutes,
  userRoutes,
  ownAccountRoutes,
  auditRoutes,
  builderRoutes,
  buildRoutes,
  activityRoutes,
  trendRoutes,
  logRoutes,
  shellRoutes,
  masterLogRoutes,
  tryRoutes,
  runRoutes,
  findingRoutes,
  coverageRoutes,
  problemRoutes,
  flakyRoutes,
  artifactRoutes,
  queueRoutes,
  changeRoutes,
  repositoryStatusRoutes,
  projectStatusRoutes,
  pushedChangeRoutes,
  reporterRoutes,
  workerRoutes,
  workerAccessRoutes,
  workerDetailRoutes,
  inboundWorkerRoutes,
  storageRoutes,
  cacheRoutes,
  eventRoutes,
] as const;

/** The dependencies of all the route groups together. */
type RouteDeps = (typeof ROUTES)[number] extends (deps: infer Deps) => unknown ? Deps : never;

interface AppDeps extends SignInDeps {
  readonly publicUrl: () => string | null;
  readonly log: Logger;
  readonly version: string;
  readonly pagesFolder: string;
}

/** Routes from a folder that builds on this one, and that this one therefore cannot import. */
export interface Extension {
  readonly endpoints: readonly Endpoint[];
  /** Served outside the API, ahead of `public_html` and the UI. */
  readonly pages: Hono;
}

const API = '/api/v1';

export function createApp(deps: AppDeps & RouteDeps & StatusDeps & HookDeps, extension: Extension): Hono {
  const { access, log, version } = deps;
  const api = new Hono();
  const endpoints = [...ROUTES.flatMap((routes) => routes(deps)), ...extension.endpoints];
  for (const endpoint of endpoints) endpoint.addTo(api);
  api.get('/openapi.json', async (context) => {
    const { openApiDocument } = await import('./openapi.ts');
    return context.json(await openApiDocument(endpoints, version, context.get('arrival').root + API));
  });

  // The default router compiles all routes into one regular expression, which holds up the first request.
  const app = new Hono({ router: new TrieRouter() });
  app
    .use(
      secureHeaders({
        strictTransportSecurity: false,
        crossOriginOpenerPolicy: false,
        crossOriginResourcePolicy: false,
      }),
      applyContentPolicy,
      access.checkHost,
      redirectBelow(deps.publicUrl),
    )
    .use('/api/*', access.checkCaller)
    .route(API, api)
    .all('/api/*', ({ req }) =>
      problem(404, `There is no route ${req.method} ${req.path}. See ${API}/openapi.json.`),
    )
    .route('/', signInRoutes(deps))
    .route('/', forgeHooks(deps))
    .route('/', extension.pages)
    .route('/', statusRoutes(deps))
    .get('*', servePages(deps.pagesFolder))
    .onError((error, { req }) => {
      if (error instanceof MissingEntry)
        return problemOf(
          new UserError(error.kind, explainMissing(deps.presenter.farm(), error.statement, error.advice)),
        );
      if (error instanceof UserError) return problemOf(error);
      log.error({ err: error }, `${req.method} ${req.path} failed`);
      return problem(
        500,
        `An internal error in Headrace: ${error.message}. The master's log has the details.`,
      );
    });
  return app;
}
