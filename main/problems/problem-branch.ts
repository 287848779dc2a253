import { hasCheckout } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import type { Build } from '../store/builds.ts';
import type { Store } from '../store/store.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'changes'>;

/** The branch whose problems a finished build opens and resolves, if any. Empty for a builder with no source. */
export function problemBranchOf(store: Tables, build: Build): string | undefined {
  if (!policyOf(build).countsForProblems || build.result === 'cancelled' || build.result === 'retry')
    return undefined;
  const branch = branchOf(store, build);
  if (branch === undefined) return undefined;
  const [head] = store.builds.onProblemBranch(build.builder, branch, 1);
  return head && isBehind(store, build, head) ? undefined : branch;
}

export function branchOf(store: Tables, { id, branch, revision }: Build): string | undefined {
  if (revision !== null) return branch ?? store.changes.ofRevision(revision)?.branch ?? undefined;
  // A checkout that found no revision, such as that of a mistyped branch, built nothing.
  return hasCheckout(store.builds.definition(id).steps) ? undefined : (branch ?? '');
}

/** An old revision that is built again must neither resolve a problem nor reopen one. */
function isBehind(store: Tables, build: Build, head: Build): boolean {
  if (build.id < head.id) return true;
  const asked = store.buildsets.get(build.buildset);
  const isChosen =
    asked.exact || asked.sameSourceAs !== null || (asked.scheduler === null && asked.revision !== null);
  if (!isChosen || build.revision === null || head.revision === null) return false;

  const comesFirst = (orderOf: (revision: string) => number | null | undefined): boolean =>
    (orderOf(build.revision ?? '') ?? Infinity) < (orderOf(head.revision ?? '') ?? -Infinity);
  return (
    comesFirst((revision) => store.builds.firstOnProblemBranch(build.builder, revision)) ||
    comesFirst((revision) => store.changes.ofRevision(revision)?.id)
  );
}
