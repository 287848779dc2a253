import { policyOf } from '../model/policy.ts';
import { verdictBefore } from '../status/builder-status.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { branchOf } from './problem-branch.ts';

export type EarlierBuildsStore = Pick<Store, 'builds' | 'commits' | 'refs' | 'verdicts'>;

const MAX_BUILDS = 50;

/**
 * The builds with which a build is compared, nearest first: those of its commit's ancestors, on whatever branch. The
 * earlier builds of its own branch stand in where history does not tell, as for a builder with no source.
 */
export function earlierBuilds(store: EarlierBuildsStore, build: Build): Build[] {
  const branch = branchOf(store, build);
  if (branch === undefined) return [];
  const own = store.builds.onProblemBranch(build.builder, branch, MAX_BUILDS);
  // A failure is new to the default branch, even if the branch that brought it had it already.
  const standsAlone = own.length > 0 && branch === store.refs.defaultBranch(build.repository ?? '');
  const ancestors = buildsAtOrBefore(store, build).filter(
    (each) => each.id !== build.id && (!standsAlone || branchOf(store, each) === branch),
  );
  return [...ancestors, ...own];
}

/** A builder's trusted builds of a commit and its ancestors for any branch, nearest first. */
export function buildsAtOrBefore(
  store: EarlierBuildsStore,
  source: Pick<Build, 'builder' | 'repository' | 'branch' | 'revision'>,
): Build[] {
  const { builder, repository } = source;
  const found: Build[] = [];
  let { branch, revision } = source;
  for (let steps = 0; repository !== null && revision !== null && steps < MAX_BUILDS; steps++) {
    const builds = store.builds.ofRevision(builder, revision, MAX_BUILDS);
    found.push(
      ...builds.filter((each) => each.repository === repository && policyOf(each).countsForProblems),
    );
    if (found.length >= MAX_BUILDS) break;
    const before = verdictBefore(store, builder, { repository, revision, branch });
    branch = before?.ref ?? null;
    revision = before?.revision ?? null;
  }
  return found;
}
