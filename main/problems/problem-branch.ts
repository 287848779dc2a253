import { hasCheckout } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import type { Subject } from '../model/problem.ts';
import { refOf } from '../status/ref-history.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';

type Tables = Pick<Store, 'builds' | 'refs' | 'verdicts'>;

/** The branch whose problems a finished build opens and resolves, if any. Empty for a builder with no source. */
export function problemBranchOf(store: Tables, build: Build): string | undefined {
  const { countsForProblems, hasUnlistedProblems } = policyOf(build);
  if (!countsForProblems && !hasUnlistedProblems) return undefined;
  // A late result, or a new build of an old commit, says nothing of how the branch stands.
  const verdict = store.verdicts.ofBuild(build.id);
  if (!verdict?.wasNewest) return undefined;
  const isDeleted = store.refs.find({ repository: verdict.repository, name: verdict.ref })?.deletedAt;
  return isDeleted ? undefined : branchOf(store, build);
}

/** The problem that a failure of a build belongs to. */
export function problemIn(
  store: Tables & Pick<Store, 'problems'>,
  build: Build,
  subject: Subject,
): Problem | undefined {
  const branch = branchOf(store, build);
  return branch === undefined ? undefined : store.problems.at(build, branch, subject);
}

export function branchOf(store: Tables, build: Build): string | undefined {
  const { id, branch, revision, problemBranch } = build;
  if (problemBranch !== null) return problemBranch;
  if (revision !== null) return store.verdicts.ofBuild(id)?.ref ?? refOf(store, build).name;
  // A checkout that found no revision, such as that of a mistyped branch, built nothing.
  return hasCheckout(store.builds.definition(id).steps) ? undefined : (branch ?? '');
}
