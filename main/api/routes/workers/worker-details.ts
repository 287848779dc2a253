import type { Clock } from '../../../concurrency/clock.ts';
import type { SelfTests } from '../../../self-test/self-tests.ts';
import type { Store } from '../../../store/store.ts';
import { busyTimes } from '../../../workers/busy-time.ts';
import type { WorkerPool } from '../../../workers/worker-pool.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginate, whole } from '../../paging.ts';
import { type HistoryStore, presentBuilds } from '../../views/history.ts';
import type { Presenter } from '../../views/presenter.ts';
import { versionsOf } from '../farm/about.ts';
import { named } from '../addressing.ts';

interface Deps {
  readonly version: string;
  readonly store: HistoryStore & Pick<Store, 'sqliteVersion' | 'activity'>;
  readonly clock: Pick<Clock, 'now'>;
  readonly machines: { readonly selfTests: Pick<SelfTests, 'start' | 'report'> };
  readonly presenter: Presenter;
  readonly workers: Pick<WorkerPool, 'inspect' | 'vitals'>;
}

export function workerDetailRoutes({
  version,
  store,
  clock,
  presenter,
  workers,
  machines,
}: Deps): Endpoint[] {
  const known = (name: string): string => named('worker', presenter.definitions.workers, name).name;

  return [
    endpoint(
      'GET /worker-activity',
      { role: 'view', summary: "List each worker's load, disk and busy time" },
      () => {
        const busyOf = busyTimes(store.activity, clock.now());
        return mapPage(whole([...presenter.definitions.workers.keys()]), (name) => ({
          name,
          vitals: workers.vitals(name) ?? null,
          busy: busyOf(name),
        }));
      },
    ),
    endpoint(
      'GET /workers/:name/vitals',
      { role: 'view', summary: "Measure a worker's load, memory and disk" },
      ({ params }) => workers.inspect(known(params.name), 'vitals'),
    ),
    endpoint(
      'GET /workers/:name/inventory',
      { role: 'view', summary: "Find a worker's system, tools and info files" },
      ({ params }) => workers.inspect(known(params.name), 'inventory'),
    ),
    endpoint(
      'POST /workers/:name/self-test',
      { role: 'admin', summary: "Start a worker's self-test", status: 202 },
      ({ params }) =>
        machines.selfTests.start(
          named('worker', presenter.definitions.workers, params.name),
          versionsOf({ version, store }),
        ),
    ),
    endpoint(
      'GET /workers/:name/self-test',
      { role: 'admin', summary: "Show a worker's latest self-test, as far as it has come" },
      ({ params }) => machines.selfTests.report(known(params.name)),
    ),
    endpoint(
      'GET /workers/:name/builds',
      { role: 'view', summary: "List a worker's builds" },
      ({ params: { name }, query }) => {
        const page = paginate(
          query,
          (slice) => store.builds.ofWorker(name, slice),
          ({ id }) => id,
        );
        // A worker that has left farm.yaml keeps its history.
        if (page.items.length === 0 && query.cursor === undefined) known(name);
        return presentBuilds(store, page, query);
      },
    ),
  ];
}
