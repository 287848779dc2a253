import { repositoriesOf } from '../../model/farm.ts';
import { isPullRequest } from '../../model/source/pull-request.ts';
import { isTag } from '../../model/source/tag.ts';
import { toTime } from '../../model/views/fields.ts';
import type { CommitBrief, ProjectView, RefKind, RefView } from '../../model/views/results/project-status.ts';
import { NOT_RUN_HERE } from '../../model/workflow.ts';
import { defaultRefsOf } from '../../status/ref-history.ts';
import type { RepositoryStatus } from '../../status/repository-status.ts';
import type { Ref } from '../../store/status/refs.ts';
import type { Store } from '../../store/store.ts';
import { presentDueTime } from './due-time.ts';
import { failingIn, presentFailures } from './failures.ts';
import { presentBrief } from './history.ts';
import type { Presenter } from './presenter.ts';
import { stoppingOf } from './stopping.ts';

/** The values that all parts of one response share. */
export interface ProjectDeps {
  readonly store: Store;
  readonly presenter: Pick<Presenter, 'definitions'>;
  readonly status: RepositoryStatus;
  readonly now: number;
  /** When the changes that wait for a timer are due, by their ids. */
  readonly dueTimes: ReadonlyMap<number, number>;
  readonly isOwn: (who: string) => boolean;
}

/** A ref that has a commit to show. */
type ShownRef = Ref & { readonly revision: string };

const RECENT_COMMITS = 12;
const LISTED_RUNNING = 3;
const LISTED_ACTIVE = 3;
/** Finding a ref's author costs a query, so the caller's own are looked for only among the last refs to move. */
const SEARCHED_FOR_OWN = 1000;
/** A ref that has not moved for this long is not active. */
const ACTIVE_MS = 14 * 24 * 3600_000;

/** Shows one repository to one caller: its refs, its commits and how they stand. */
export class ProjectPresenter {
  constructor(
    private readonly deps: ProjectDeps,
    private readonly repository: string,
  ) {}

  project(error: string | null): ProjectView {
    const { store, presenter, status, now } = this.deps;
    const all = this.allRefs();
    const main = this.defaultRef();
    const ofMain = status.ofRef(main?.name ?? null);
    const active = all.filter(
      ({ name, movedAt }) => name !== main?.name && !isTag(name) && now - movedAt < ACTIVE_MS,
    );
    const running = store.builds
      .running()
      .filter(
        ({ repository, builder }) =>
          (repository ?? repositoriesOf(presenter.definitions, builder)[0]) === this.repository,
      );
    const count = (kind: RefKind): number => all.filter(({ name }) => kindOf(name) === kind).length;
    return {
      name: this.repository,
      error,
      defaultBranch: main ? this.ref(main, ofMain) : null,
      failures: presentFailures(store, ofMain, now),
      pipelineError: ofMain.errors[0] ?? null,
      commits: this.revisionsOf(null, RECENT_COMMITS).map((revision) => this.commit(revision)),
      running: running.slice(0, LISTED_RUNNING).map((build) => presentBrief(store, build)),
      runningCount: running.length,
      stoppingCount: running.filter(stoppingOf).length,
      active: this.ownFirst(active)
        .slice(0, LISTED_ACTIVE)
        .map((ref) => this.ref(ref)),
      refCounts: { branch: count('branch'), tag: count('tag'), pullRequest: count('pullRequest') },
    };
  }

  /** The default branch, then the caller's own refs, then the rest. Within each, the last to move comes first. */
  refs(kind: RefKind, search: string): ShownRef[] {
    const wanted = search.toLowerCase();
    const main = this.defaultRef()?.name;
    const refs = this.allRefs().filter(
      ({ name }) => kindOf(name) === kind && name.toLowerCase().includes(wanted),
    );
    return [
      ...refs.filter(({ name }) => name === main),
      ...this.ownFirst(refs.filter(({ name }) => name !== main)),
    ];
  }

  /** A branch's revisions, newest first. A null branch means the default branch. */
  revisionsOf(branch: string | null, limit: number): string[] {
    return this.deps.status.revisionsOf(branch ?? this.defaultRef()?.name ?? null, limit);
  }

  ref(ref: ShownRef, status = this.deps.status.ofRef(ref.name)): RefView {
    return {
      name: ref.name || null,
      isDefault: ref.name === this.defaultRef()?.name,
      isOwn: this.isOwn(ref),
      commit: this.commit(ref.revision),
      state: status.state,
      failed: failingIn(status).map(({ builder }) => builder),
      notRunHere: status.builders.filter(({ skipReason }) => skipReason?.startsWith(NOT_RUN_HERE)).length,
      hasPipelineErrors: status.errors.length > 0,
    };
  }

  commit(revision: string, status = this.deps.status.ofCommit(revision)): CommitBrief {
    const { store, dueTimes } = this.deps;
    const commit = store.commits.find(this.repository, revision);
    return {
      revision,
      subject: commit?.summary ?? null,
      who: commit?.who ?? null,
      when: toTime(commit?.committedAt ?? null),
      state: status.state,
      dueAt: presentDueTime(store, dueTimes, this.repository, revision),
    };
  }

  private allRefs(): ShownRef[] {
    return this.deps.status.refs().filter(isShown);
  }

  private defaultRef(): ShownRef | undefined {
    const { store } = this.deps;
    return defaultRefsOf(store, this.repository)
      .flatMap((name) => store.refs.find(name) ?? [])
      .find(isShown);
  }

  private isOwn({ revision }: ShownRef): boolean {
    const commit = this.deps.store.commits.find(this.repository, revision);
    return commit !== undefined && this.deps.isOwn(commit.who);
  }

  private ownFirst(refs: ShownRef[]): ShownRef[] {
    return [...new Set([...refs.slice(0, SEARCHED_FOR_OWN).filter((ref) => this.isOwn(ref)), ...refs])];
  }
}

function isShown(ref: Ref): ref is ShownRef {
  return ref.revision !== null;
}

function kindOf(name: string): RefKind {
  return isTag(name) ? 'tag' : isPullRequest(name) ? 'pullRequest' : 'branch';
}
