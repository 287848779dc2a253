import type { SchedulerHost } from '../../../schedulers/scheduler-host.ts';
import type { RepositoryStatus } from '../../../status/repository-status.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { presentDueTime } from '../../views/due-time.ts';
import type { Presenter } from '../../views/presenter.ts';
import { presentStatus } from '../../views/status.ts';
import { named, wholeRevision } from '../addressing.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'changes' | 'commits'>;
  readonly presenter: Presenter;
  readonly schedulers: Pick<SchedulerHost, 'dueTimes'>;
  readonly statusOf: (repository: string) => RepositoryStatus;
}

export function repositoryStatusRoutes({ store, presenter, schedulers, statusOf }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /repositories/:name/status',
      { role: 'view', summary: 'Show the status of a branch or a commit' },
      ({ params, query }) => {
        const { name } = named('repository', presenter.definitions.repositories, params.name);
        const status = statusOf(name);
        const branch = query.branch?.replace(/^refs\/heads\//, '') || null;
        const revision = query.revision ? wholeRevision(store, name, query.revision) : undefined;
        const latest = revision ?? status.revisionsOf(branch, 1)[0];
        return {
          ...presentStatus(store, revision === undefined ? status.ofRef(branch) : status.ofCommit(revision)),
          dueAt: latest === undefined ? null : presentDueTime(store, schedulers.dueTimes(), name, latest),
        };
      },
    ),
  ];
}
