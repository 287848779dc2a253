import { stopByUser, type StopDeps } from '../../../builds/stop-by-user.ts';
import type { Queue } from '../../../queue/queue.ts';
import type { Rebuilds } from '../../../queue/rebuilds.ts';
import type { Buildset } from '../../../store/queue/buildsets.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { EventFeed } from '../../events/event-feed.ts';
import { paginate } from '../../paging.ts';
import {
  type HistoryStore,
  presentBuild,
  presentBuildDetail,
  presentBuilds,
  presentBuildset,
} from '../../views/history.ts';
import type { Presenter } from '../../views/presenter.ts';
import { buildAt, presentOrPastBuilder, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: HistoryStore & Pick<Store, 'names' | 'transaction'>;
  readonly presenter: Presenter;
  readonly queue: Pick<Queue, 'cancelWaiting'>;
  readonly rebuilds: Rebuilds;
  readonly runner: StopDeps['runner'];
  readonly events: Pick<EventFeed, 'until'>;
}

export function buildRoutes({ store, presenter, queue, rebuilds, runner, events }: Deps): Endpoint[] {
  const buildsetAt = (id: number): Buildset =>
    store.buildsets.find(id) ?? throwMissing(`There is no build set ${id}.`);

  return [
    endpoint(
      'GET /builders/:name/builds',
      { role: 'view', summary: "List a builder's builds" },
      ({ params, query }) => {
        const name = presentOrPastBuilder(store, presenter.definitions, params.name);
        const page = paginate(
          query,
          (slice) => store.builds.ofBuilder(name, slice),
          ({ number }) => number,
        );
        return presentBuilds(store, page, query);
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number',
      { role: 'view', summary: 'Show a build' },
      ({ params, query }) => presentBuildDetail(store, buildAt(store, params), query),
    ),
    endpoint(
      'POST /builders/:name/builds/:number/stop',
      { role: 'force', summary: 'Stop a build; again, its alwaysRun steps too' },
      ({ params, query, body, caller }) => {
        stopByUser({ store, runner }, buildAt(store, params), caller.name, body);
        return presentBuild(store, buildAt(store, params), query);
      },
    ),
    endpoint(
      'POST /builders/:name/builds/:number/rebuild',
      { role: 'force', summary: 'Build the same source again' },
      ({ params, caller }) => ({ buildset: rebuilds.ofBuild(buildAt(store, params), caller.name) }),
    ),
    endpoint(
      'GET /buildsets/:id',
      { role: 'view', summary: 'Show a build set' },
      async ({ params: { id }, query, context }) => {
        const timeoutMs = query.wait * 1000;
        await events.until(() => buildsetAt(id).result !== null, timeoutMs, context.req.raw.signal);
        return presentBuildset(store, buildsetAt(id));
      },
    ),
    endpoint(
      'POST /buildsets/:id/cancel',
      { role: 'force', summary: "Cancel a set's requests, and stop the builds that serve no other set" },
      ({ params, caller }) => {
        const { id } = buildsetAt(params.id);
        queue.cancelWaiting(id);
        for (const build of store.builds.ofBuildset(id)) {
          const isOwn = store.requests.ofBuild(build.id).every(({ buildset }) => buildset === id);
          if (isOwn && build.result === null)
            stopByUser({ store, runner }, build, caller.name, { keepCleanUp: true });
        }
        return presentBuildset(store, buildsetAt(id));
      },
    ),
    endpoint(
      'POST /buildsets/:id/rebuild',
      { role: 'force', summary: 'Build a set again, or its failed builders' },
      ({ params, body, caller }) => ({
        buildset: rebuilds.ofBuildset(buildsetAt(params.id), body.failedOnly, caller.name),
      }),
    ),
  ];
}
