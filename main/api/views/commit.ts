import type { CommitExcerpt } from '../../changes/commit-texts.ts';
import type { CommitBrief, CommitDetail } from '../../model/views/results/project-status.ts';
import { buildsOfCommit } from '../../status/commit-builds.ts';
import type { Status } from '../../status/repository-status.ts';
import type { Store } from '../../store/store.ts';
import { type Lazy, LazyList } from '../http/lazy-json.ts';
import { presentFailures } from './failures.ts';
import { listBuilds, presentBrief, presentBuildset } from './history.ts';

const LISTED_SETS = 20;
const LISTED_REFS = 20;
const LISTED_PROBLEMS = 20;

interface Commit {
  readonly repository: string;
  readonly brief: CommitBrief;
  readonly status: Status;
  readonly text: CommitExcerpt;
}

export function presentCommitDetail(
  store: Store,
  { repository, brief, status, text }: Commit,
  now: number,
): Lazy<CommitDetail> {
  const { revision } = brief;
  const { comments, commentsLength, files, fileCount } = text;
  const builds = buildsOfCommit(store, repository, revision).toSorted((one, other) => other.id - one.id);
  const sets = new Set([...builds, ...status.builders].map(({ buildset }) => buildset));
  const refs = new Set([
    ...store.refs.entriesOf(repository, revision).map(({ ref }) => ref),
    ...store.changes.ofCommit(repository, revision).map(({ branch }) => branch),
  ]);
  return {
    ...brief,
    ...{ repository, comments, commentsLength, fileCount },
    files: LazyList.of(files, (file) => file),
    refs: [...refs].flatMap((name) => name || []).slice(0, LISTED_REFS),
    builds: listBuilds(store, builds, (build) => presentBrief(store, build)),
    buildsets: LazyList.of([...sets].sort((one, other) => other - one).slice(0, LISTED_SETS), (id) => {
      const buildset = store.buildsets.find(id);
      return buildset && presentBuildset(store, buildset);
    }),
    failures: presentFailures(store, status, now),
    errors: [...status.errors],
    broke: store.problems
      .causedBy(repository, revision, LISTED_PROBLEMS)
      .map(({ id, builder, step, suite, test }) => ({ problem: id, builder, step, suite, test })),
    try: (refs.size + builds.length === 0 && store.buildsets.tryOf(repository, revision)) || null,
  };
}
