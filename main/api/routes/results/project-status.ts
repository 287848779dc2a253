import { CommitTexts } from '../../../changes/commit-texts.ts';
import type { Repositories } from '../../../changes/repositories.ts';
import type { Clock } from '../../../concurrency/clock.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Caller } from '../../../model/caller.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import { forcePipeline, type PipelineForceDeps } from '../../../pipelines/force.ts';
import type { Rebuilds } from '../../../queue/rebuilds.ts';
import type { SchedulerHost } from '../../../schedulers/scheduler-host.ts';
import { buildsOfCommit } from '../../../status/commit-builds.ts';
import type { RepositoryStatus } from '../../../status/repository-status.ts';
import { searchRepositories } from '../../../status/search.ts';
import type { Store } from '../../../store/store.ts';
import { OwnCommits } from '../../../users/own-commits.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginateByOffset, whole } from '../../paging.ts';
import { presentCommitDetail } from '../../views/commit.ts';
import { failingIn } from '../../views/failures.ts';
import type { Presenter } from '../../views/presenter.ts';
import { ProjectPresenter } from '../../views/project.ts';
import { named, throwMissing, wholeRevision } from '../addressing.ts';

interface Deps extends PipelineForceDeps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
  readonly repositories: Pick<Repositories, 'poller' | 'snapshot'>;
  readonly schedulers: Pick<SchedulerHost, 'dueTimes'>;
  readonly rebuilds: Pick<Rebuilds, 'ofFailed'>;
  readonly statusOf: (repository: string) => RepositoryStatus;
}

/** The farm as people think of it: its repositories, their refs and their commits. */
export function projectStatusRoutes(deps: Deps): Endpoint[] {
  const { store, clock, presenter, repositories, schedulers, rebuilds, statusOf } = deps;
  const ownCommits = new OwnCommits();
  const texts = new CommitTexts(store, repositories);
  const known = (name: string): string => named('repository', presenter.definitions.repositories, name).name;
  const errorOf = (name: string): string | null => repositories.poller(name)?.error ?? null;

  async function projectsFor(
    caller: Caller,
  ): Promise<(name: string, status?: RepositoryStatus) => ProjectPresenter> {
    const isOwn = await ownCommits.of(caller);
    const shared = { store, presenter, isOwn, now: clock.now(), dueTimes: schedulers.dueTimes() };
    return (name, status = statusOf(name)) => new ProjectPresenter({ ...shared, status }, name);
  }

  /** The whole revision of a commit that the farm has heard of, built or been asked to build. */
  function revisionIn(repository: string, given: string): string {
    const revision = wholeRevision(store, repository, given);
    const isKnown =
      store.commits.find(repository, revision) !== undefined ||
      buildsOfCommit(store, repository, revision).length > 0 ||
      store.buildsets.tryOf(repository, revision) !== undefined ||
      statusOf(repository).ofCommit(revision).builders.length > 0;
    return isKnown
      ? revision
      : throwMissing(`No commit ${JSON.stringify(given)} of ${repository} has been polled or built.`);
  }

  return [
    endpoint(
      'GET /search',
      { role: 'view', summary: 'Find branches, tags and commits in all repositories' },
      ({ query }) => searchRepositories(store, [...presenter.definitions.repositories.keys()], query.text),
    ),
    endpoint(
      'GET /projects',
      { role: 'view', summary: 'List the repositories, each with how it stands' },
      async ({ caller }) => {
        const projectOf = await projectsFor(caller);
        return mapPage(whole([...presenter.definitions.repositories.keys()]), (name) =>
          projectOf(name).project(errorOf(name)),
        );
      },
    ),
    endpoint(
      'GET /projects/:name',
      { role: 'view', summary: 'Show how a repository stands' },
      async ({ params, caller }) =>
        (await projectsFor(caller))(known(params.name)).project(errorOf(params.name)),
    ),
    endpoint(
      'GET /repositories/:name/refs',
      { role: 'view', summary: "List branches, tags or pull requests, the caller's own first" },
      async ({ params, query, caller }) => {
        const project = (await projectsFor(caller))(known(params.name));
        const refs = project.refs(query.kind, query.search);
        const page = paginateByOffset(query, (offset, limit) => refs.slice(offset, offset + limit));
        return mapPage(page, (ref) => project.ref(ref));
      },
    ),
    endpoint(
      'GET /repositories/:name/commits',
      { role: 'view', summary: "List a branch's commits, newest first" },
      async ({ params, query, caller }) => {
        const project = (await projectsFor(caller))(known(params.name));
        const page = paginateByOffset(query, (offset, limit) =>
          project.revisionsOf(query.branch || null, offset + limit).slice(offset),
        );
        return mapPage(page, (revision) => project.commit(revision));
      },
    ),
    endpoint(
      'GET /repositories/:name/commits/:revision',
      { role: 'view', summary: 'Show a commit, with its builds and failures' },
      async ({ params, query: { files = Infinity, comments = Infinity }, caller }) => {
        const repository = known(params.name);
        const revision = revisionIn(repository, params.revision);
        const [projectOf, text] = await Promise.all([
          projectsFor(caller),
          texts.excerpt(repository, revision, { files, comments }),
        ]);
        const ofRepository = statusOf(repository);
        const status = ofRepository.ofCommit(revision);
        const brief = projectOf(repository, ofRepository).commit(revision, status);
        return presentCommitDetail(store, { repository, brief, status, text }, clock.now());
      },
    ),
    endpoint(
      'POST /repositories/:name/commits/:revision/rebuild',
      {
        role: 'force',
        summary:
          "Build a commit's failed builders again and those that were skipped for them, or read its pipeline again",
      },
      async ({ params, caller }) => {
        const revision = revisionIn(known(params.name), params.revision);
        const status = statusOf(params.name).ofCommit(revision);
        if (failingIn(status).some(({ result }) => result !== null))
          return { buildsets: rebuilds.ofFailed(status.builders, caller.name) };
        const unbuilt = store.pipelines.failuresOfCommit(params.name, revision).at(-1);
        if (!unbuilt)
          throw new UserError(
            'conflict',
            `No builder of ${shortRevision(revision)} has failed and is not building again.`,
          );
        const source = { branch: unbuilt.branch, revision };
        return { buildsets: [await forcePipeline(deps, { repository: params.name }, caller, source)] };
      },
    ),
  ];
}
