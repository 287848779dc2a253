import { isPass } from '../model/result.ts';
import type { FinishedBuildset } from '../sdk/scheduler.ts';
import { type Buildset, sourceSetOf } from '../store/queue/buildsets.ts';
import type { Store } from '../store/store.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'changes' | 'requests'>;

/** What schedulers are told of a finished set. */
export function summarise(store: Tables, buildset: Buildset): FinishedBuildset {
  const { scheduler, result, rebuildOf } = buildset;
  const speaksForAll = rebuildOf === null || completesSource(store, buildset);
  const built = speaksForAll ? builtBy(store, buildset) : null;
  return { scheduler, result: result ?? 'exception', built, sourceOrder: sourceSetOf(buildset) };
}

function builtBy(store: Tables, buildset: Buildset): FinishedBuildset['built'] {
  const builds = store.requests
    .ofBuildset(buildset.id)
    .flatMap(({ build }) => (build === null ? [] : store.builds.get(build)));
  const [first] = builds;
  if (!first) return null;
  const lead = store.buildsets.get(first.buildset);
  // When requests were merged, only the newest of a scheduler's sets speaks for the source that was built.
  const isOvertaken = lead.id !== buildset.id && lead.scheduler === buildset.scheduler;
  if (isOvertaken || builds.some((build) => build.buildset !== lead.id)) return null;

  const { repository, revision } = builds.find((build) => build.revision !== null) ?? first;
  // Builds of the same sets share one summary.
  const summaries = new Set(builds.map((build) => store.changes.ofBuild(build.id)));
  const changes = new Set([...summaries].flatMap(({ ids }) => ids));
  const inOrder = [...changes].sort((a, b) => a - b);
  return { repository, branch: lead.branch, revision, changes: inOrder, sameSourceAs: lead.id };
}

/** Whether every builder has now passed on this source, and had not without this rebuild. */
function completesSource(store: Tables, rebuild: Buildset): boolean {
  const sets = store.buildsets.alike(rebuild);
  const requests = sets.flatMap((id) => store.requests.ofBuildset(id));
  const passes = requests.flatMap(({ builder, build, result }) => {
    const lead = build !== null && result !== null && isPass(result) && store.builds.get(build).buildset;
    return lead && sets.includes(lead) ? { builder, lead } : [];
  });
  const coverAll = (some: typeof passes): boolean => {
    const builders = new Set(some.map(({ builder }) => builder));
    return requests.every(({ builder }) => builders.has(builder));
  };
  return coverAll(passes) && !coverAll(passes.filter(({ lead }) => lead !== rebuild.id));
}
