import type { Farm } from '../model/farm.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { StatusState } from '../model/views/results/status.ts';
import type { PipelineFailure } from '../store/pipelines.ts';
import type { HistoryEntry, Ref } from '../store/status/refs.ts';
import type { OpenRequest } from '../store/status/verdicts.ts';
import type { Store } from '../store/store.ts';
import { headOf, isWithin, nearestVerdicts, refOf, segmentsOf } from './ref-history.ts';
import { type Answer, type Answers, type BuilderStatus, builderStatuses, stateOf } from './rules.ts';
import { type Subject, subjectOf } from './subject.ts';

export interface StatusDeps {
  readonly store: Pick<Store, 'changes' | 'commits' | 'pipelines' | 'refs' | 'verdicts'>;
  readonly farm: () => Farm;
  /**
   * True if the farm, or a ref, still has a builder. The verdict of a removed builder is ignored, since nothing
   * could ever replace it.
   */
  readonly hasBuilder: (builder: string, branch: string | null) => boolean;
}

/** The status of a commit or a ref. */
export interface Status {
  /** For a ref, its newest commit that a builder was asked about. */
  readonly revision: string | null;
  readonly state: StatusState;
  readonly builders: readonly BuilderStatus[];
  /** What is wrong with the commit's pipeline. */
  readonly errors: readonly ConfigError[];
}

/** What a commit or a ref has besides its builders' answers. */
interface Planning {
  readonly branch: string | null;
  readonly isUnplanned: boolean;
  readonly failures: readonly PipelineFailure[];
}

type Unfinished = Answer & { readonly subject: Subject };

/**
 * Answers for the commits and refs of one repository. It reads the queue once, so make one for each answer to a
 * client, and ask it about as many as needed.
 */
export class RepositoryStatus {
  private readonly unfinishedBySegment: ReadonlyMap<number, { request: Unfinished; entry: number }[]>;
  /** The unfinished requests that are about the head of a ref, keyed by the ref's name. */
  private readonly unfinishedByRef: ReadonlyMap<string, Unfinished[]>;
  private readonly unfinishedByRevision: ReadonlyMap<string | null, Unfinished[]>;
  private readonly unplanned: readonly { branch: string; revision: string | null }[];

  constructor(
    private readonly deps: StatusDeps,
    private readonly repository: string,
  ) {
    const unfinished = this.placed(deps.store.verdicts.unfinishedRequests(repository));
    const onEntries = unfinished.flatMap((request) =>
      request.subject.entries.map(({ id, segment }) => ({ request, segment, entry: id })),
    );
    this.unfinishedBySegment = Map.groupBy(onEntries, ({ segment }) => segment);
    const onHeads = unfinished.filter(({ subject }) => subject.isAboutHead);
    this.unfinishedByRef = Map.groupBy(onHeads, ({ subject }) => subject.ref);
    this.unfinishedByRevision = Map.groupBy(unfinished, ({ revision }) => revision);
    this.unplanned = deps.store.pipelines.dueCommits(repository);
  }

  /** The branches, tags and pull requests that exist, the last to move first. */
  refs(): Ref[] {
    return this.deps.store.refs.list(this.repository);
  }

  /** The newest commits of a ref, newest first. Null stands for the default branch. */
  revisionsOf(branch: string | null, limit: number): string[] {
    const { store } = this.deps;
    const revisions = new Set<string>();
    for (const end of segmentsOf(store, this.headOf(branch))) {
      for (const { revision } of store.refs.segmentUpTo(end, limit + 1))
        if (revision) revisions.add(revision);
      if (revisions.size >= limit) break;
    }
    return [...revisions].slice(0, limit);
  }

  /** Each builder's latest verdict on a commit, whichever ref it was built for. */
  ofCommit(revision: string): Status {
    const { pipelines, verdicts } = this.deps.store;
    const unanswered = this.placed(verdicts.unansweredRequests(this.repository, revision));
    const isUnplanned = this.unplanned.some((each) => each.revision === revision);
    const failures = pipelines.failuresOfCommit(this.repository, revision);
    return this.statusOf(
      revision,
      { branch: null, isUnplanned, failures },
      {
        verdicts: verdicts.onRevision(this.repository, revision),
        unfinished: this.unfinishedByRevision.get(revision) ?? [],
        unanswered: unanswered.filter((request) => request.revision === revision),
      },
    );
  }

  /** Each builder's verdict on the newest commit of a ref that it has one on. Null stands for the default branch. */
  ofRef(branch: string | null): Status {
    const { store } = this.deps;
    const { name } = refOf(store, { repository: this.repository, branch });
    const head = this.headOf(name);
    const segments = [...segmentsOf(store, head)];
    const verdicts = nearestVerdicts(store, head).filter(({ builder }) =>
      this.deps.hasBuilder(builder, name),
    );
    const settledAt = new Map(verdicts.map(({ builder, entry }) => [builder, entry]));

    // A build of an older commit than the builder's verdict cannot change that verdict.
    const unfinished = this.unfinishedOn(name, segments).filter(
      ({ builder, entry }) => entry >= (settledAt.get(builder) ?? 0),
    );
    const byEntry = (one: { entry: number }, other: { entry: number }): number => one.entry - other.entry;
    const revision = [...verdicts, ...unfinished].sort(byEntry).at(-1)?.revision ?? head?.revision ?? null;
    const unanswered =
      revision === null ? [] : this.placed(store.verdicts.unansweredRequests(this.repository, revision));
    const isUnplanned = this.unplanned.some((each) => each.branch === name);
    const failure = store.pipelines.failureOfRef(this.repository, name, head?.revision ?? null);
    const newest = (isUnplanned ? head?.revision : failure?.revision) ?? revision;
    const status = this.statusOf(
      newest,
      { branch: name, isUnplanned, failures: failure && !isUnplanned ? [failure] : [] },
      {
        verdicts,
        unfinished: unfinished.sort(byEntry),
        unanswered: unanswered.filter(({ subject }) =>
          subject.entries.some((each) => isWithin(segments, each)),
        ),
      },
    );
    const isUntested =
      status.state === 'passed' &&
      head?.revision &&
      head.revision !== revision &&
      this.isUnseen(head.revision);
    return isUntested ? { ...status, state: 'none' } : status;
  }

  /**
   * True if no change reported a commit, and the default branch lacks it. No scheduler has then decided that it needs
   * no build, so the pass of an ancestor says nothing about it.
   */
  private isUnseen(revision: string): boolean {
    const { store } = this.deps;
    if (store.changes.ofCommit(this.repository, revision).length > 0) return false;
    const segments = [...segmentsOf(store, this.headOf(null))];
    return !store.refs.entriesOf(this.repository, revision).some((entry) => isWithin(segments, entry));
  }

  /** The unfinished requests about a ref's history, each with the entry that it is about. */
  private unfinishedOn(ref: string, segments: readonly HistoryEntry[]): (Unfinished & { entry: number })[] {
    const onEntries = segments.flatMap(({ segment, id }) =>
      (this.unfinishedBySegment.get(segment) ?? []).filter(({ entry }) => entry <= id),
    );
    const onHead = (this.unfinishedByRef.get(ref) ?? []).map((request) => ({
      request,
      entry: segments[0]?.id ?? 0,
    }));
    return [...onEntries, ...onHead].map(({ request, entry }) => ({ ...request, entry }));
  }

  private statusOf(
    revision: string | null,
    { branch, isUnplanned, failures }: Planning,
    answers: Answers,
  ): Status {
    const builders = builderStatuses(answers).filter(
      ({ builder, result }) => result === null || this.deps.hasBuilder(builder, branch),
    );
    const errors = failures.at(-1)?.errors ?? [];
    return {
      revision,
      state: stateOf(builders, { isUnplanned, hasErrors: errors.length > 0 }),
      builders,
      errors,
    };
  }

  private headOf(branch: string | null): HistoryEntry | undefined {
    const { store } = this.deps;
    return headOf(store, refOf(store, { repository: this.repository, branch }));
  }

  /** Those of the requests that are about this repository. A request for the latest is about its ref's head. */
  private placed(requests: readonly OpenRequest[]): Unfinished[] {
    const { store, farm } = this.deps;
    // The requests of one set share their subject, if the set names its repository.
    const subjects = new Map<string, Subject>();
    return requests.flatMap((request) => {
      const key = JSON.stringify([
        request.buildset,
        request.repository ?? [request.builder],
        request.revision,
      ]);
      const subject = subjects.get(key) ?? subjectOf(store, farm(), request);
      subjects.set(key, subject);
      if (subject.repository !== this.repository) return [];
      return {
        ...request,
        subject,
        revision: request.revision ?? this.headOf(subject.ref)?.revision ?? null,
      };
    });
  }
}
