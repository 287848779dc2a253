import type { Repositories } from '../../../changes/repositories.ts';
import type { SchedulerHost } from '../../../schedulers/scheduler-host.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginate, whole } from '../../paging.ts';
import { type HistoryStore, presentBuiltChange } from '../../views/history.ts';
import type { Presenter } from '../../views/presenter.ts';
import { named, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: HistoryStore;
  readonly presenter: Presenter;
  readonly repositories: Pick<Repositories, 'poller'>;
  readonly schedulers: Pick<SchedulerHost, 'dueTimes'>;
}

export function changeRoutes({ store, presenter, repositories, schedulers }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /changes',
      { role: 'view', summary: 'List the changes, with the builds of each' },
      ({ query }) => {
        const page = paginate(
          query,
          (slice) => store.changes.ids(slice),
          (id) => id,
        );
        const dueTimes = schedulers.dueTimes();
        return mapPage(page, (id) => presentBuiltChange(store, id, query, dueTimes));
      },
    ),
    endpoint(
      'GET /changes/:id',
      { role: 'view', summary: 'Show a change' },
      ({ params: { id }, query }) =>
        presentBuiltChange(store, id, query, schedulers.dueTimes()) ??
        throwMissing(`There is no change ${id}.`),
    ),
    endpoint('GET /repositories', { role: 'view', summary: 'List the repositories' }, () =>
      whole([...presenter.polled.values()].map((repository) => presenter.repository(repository))),
    ),
    endpoint(
      'POST /repositories/:name/poll',
      { role: 'report', summary: 'Poll now, and answer when that is done', audit: false },
      async ({ params }) => {
        const repository = named('repository', presenter.polled, params.name);
        await repositories.poller(repository.name)?.poll();
        return presenter.repository(repository);
      },
    ),
  ];
}
