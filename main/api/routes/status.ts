import { UserError } from '../../errors/user-error.ts';
import { toTime } from '../../model/views/fields.ts';
import type { SchedulerHost } from '../../schedulers/scheduler-host.ts';
import type { RepositoryStatus } from '../../status/repository-status.ts';
import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import type { Presenter } from '../views/presenter.ts';
import { presentStatus } from '../views/status.ts';
import { named } from './addressing.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'commits'>;
  readonly presenter: Presenter;
  readonly schedulers: Pick<SchedulerHost, 'dueTimes'>;
  readonly statusOf: (repository: string) => RepositoryStatus;
}

/** Shorter numbers are those of revisions, as in Subversion. */
const ABBREVIATED_HASH = /^[\da-f]{7,39}$/;

export function repositoryStatusRoutes({ store, presenter, schedulers, statusOf }: Deps): Endpoint[] {
  function wholeRevision(repository: string, given: string): string {
    const found = ABBREVIATED_HASH.test(given) ? store.commits.startingWith(repository, given) : [];
    if (found.length < 2 || found.includes(given)) return found[0] ?? given;
    throw new UserError(
      'invalid',
      `Several commits of ${repository} begin with ${given}. Give more of the hash.`,
    );
  }

  function dueAt(repository: string, revision: string | undefined): number | null {
    const times = schedulers.dueTimes();
    const changes = revision === undefined ? [] : store.commits.changeIds(repository, revision);
    const due = changes.flatMap((id) => times.get(id) ?? []);
    return due.length > 0 ? Math.min(...due) : null;
  }

  return [
    endpoint(
      'GET /repositories/:name/status',
      { role: 'view', summary: 'Show the status of a branch or a commit' },
      ({ params, query }) => {
        const { name } = named('repository', presenter.definitions.repositories, params.name);
        const status = statusOf(name);
        const branch = query.branch?.replace(/^refs\/heads\//, '') || null;
        const revision = query.revision ? wholeRevision(name, query.revision) : undefined;
        return {
          ...presentStatus(store, revision === undefined ? status.ofRef(branch) : status.ofCommit(revision)),
          dueAt: toTime(dueAt(name, revision ?? status.revisionsOf(branch, 1)[0])),
        };
      },
    ),
  ];
}
