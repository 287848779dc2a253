import { endpoint, type Endpoint } from '../endpoint.ts';
import { mapPage, paginate, whole } from '../paging.ts';
import { presentBuiltChange } from '../views/history.ts';
import { named, refuseMissing } from './addressing.ts';
import { type ChangeDeps, pushedChangeRoutes } from './pushed-changes.ts';

export function changeRoutes(deps: ChangeDeps): Endpoint[] {
  const { store, presenter, repositories } = deps;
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
        return mapPage(page, (id) => presentBuiltChange(store, id, query));
      },
    ),
    endpoint(
      'GET /changes/:id',
      { role: 'view', summary: 'Show a change' },
      ({ params: { id }, query }) =>
        presentBuiltChange(store, id, query) ?? refuseMissing(`There is no change ${id}.`),
    ),
    ...pushedChangeRoutes(deps),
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
