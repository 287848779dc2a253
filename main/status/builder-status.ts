import type { BuildFilter } from '../store/builds/build-filter.ts';
import type { Build } from '../store/builds/builds.ts';
import type { RefName } from '../store/status/refs.ts';
import type { Verdict } from '../store/status/verdicts.ts';
import type { Store } from '../store/store.ts';
import { MAX_COMMITS_PER_MOVE } from './plan-move.ts';
import { defaultRefsOf, headOf, type HistoryTables, nearestVerdict } from './ref-history.ts';

/**
 * A builder's own status: its verdict on the default branch, or its latest if it has never built that. With
 * `branches`, it is its verdict on those. Of several branches or repositories, the last to be built counts.
 */
export function verdictOfBuilder(
  store: HistoryTables,
  builder: string,
  { branches }: Pick<BuildFilter, 'branches'> = {},
): Verdict | undefined {
  const { verdicts } = store;
  const refs = verdicts.repositoriesOf(builder).flatMap((repository) =>
    (branches ?? [null]).flatMap((name): RefName[] => {
      return name === null ? defaultRefsOf(store, repository) : [{ repository, name }];
    }),
  );
  const found = latestOf(refs.map((ref) => nearestVerdict(store, builder, headOf(store, ref))));
  if (found || branches) return found;
  return latestOf(refs.map((ref) => verdicts.latestFor(builder, ref))) ?? verdicts.latest(builder);
}

/** The build that a builder's own status comes from. */
export function lastBuildOf(
  store: HistoryTables & Pick<Store, 'builds'>,
  builder: string,
  filter?: Pick<BuildFilter, 'branches'>,
): Build | undefined {
  return buildOf(store, verdictOfBuilder(store, builder, filter));
}

export function buildOf({ builds }: Pick<Store, 'builds'>, verdict: Verdict | undefined): Build | undefined {
  return verdict?.build ? builds.get(verdict.build) : undefined;
}

/**
 * A builder's verdict on the nearest ancestor of a commit that it has built for a branch, the commit itself included.
 * The commit may be that of a pull request. `branch` is needed only where a revision means nothing without one.
 */
function verdictAtOrBefore(
  store: HistoryTables & Pick<Store, 'commits'>,
  builder: string,
  { repository, revision, branch }: { repository: string; revision: string; branch?: string | null },
): Verdict | undefined {
  const { refs, commits } = store;
  const trunk = refs.defaultBranch(repository) ?? '';
  if (!commits.has(repository, revision))
    return nearestVerdict(store, builder, refs.firstEntryOf(repository, revision, branch ?? trunk));
  let next: string | undefined = revision;
  for (let steps = 0; next !== undefined && steps < MAX_COMMITS_PER_MOVE; steps++) {
    const entry = refs.firstSharedEntry(repository, next);
    if (entry) return nearestVerdict(store, builder, entry);
    next = commits.parentsOf(repository, next)?.[0];
  }
  return undefined;
}

/**
 * Like `verdictAtOrBefore`, but without the commit itself. It is the baseline that tells a commit's new failures
 * from known ones.
 */
export function verdictBefore(
  store: HistoryTables & Pick<Store, 'commits'>,
  builder: string,
  { repository, revision, branch }: { repository: string; revision: string; branch?: string | null },
): Verdict | undefined {
  const { refs, commits } = store;
  const ref = branch ?? refs.defaultBranch(repository) ?? '';
  const parents = commits.parentsOf(repository, revision);
  if (parents) {
    const [parent] = parents;
    return parent === undefined
      ? undefined
      : verdictAtOrBefore(store, builder, { repository, revision: parent });
  }
  const entry = refs.firstEntryOf(repository, revision, ref);
  return nearestVerdict(store, builder, entry && refs.segmentUpTo(entry, 2)[1]);
}

function latestOf(verdicts: readonly (Verdict | undefined)[]): Verdict | undefined {
  return verdicts
    .filter((verdict) => verdict !== undefined)
    .sort((one, other) => one.sequence - other.sequence || one.id - other.id)
    .at(-1);
}
