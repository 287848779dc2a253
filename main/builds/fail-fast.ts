import { isFailure, type Result } from '../model/result.ts';
import type { Queue } from '../queue/queue.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { definitionOf } from '../queue/definition-of.ts';
import type { Farm } from '../model/farm.ts';
import { stepWithSideEffects } from './side-effects.ts';

interface FailFastDeps {
  readonly store: Pick<Store, 'builds' | 'buildsets' | 'requests' | 'steps' | 'definitions'>;
  readonly queue: Pick<Queue, 'cancel'>;
  readonly runner: { stop(build: Build, reason: string): void };
  readonly farm: Farm;
}

/** After a failure of a builder with `failFast`, ends the rest of its matrix in the build sets that the build served. */
export function failFast({ store, queue, runner, farm }: FailFastDeps, failed: Build, result: Result): void {
  if (!isFailure(result)) return;
  const { failFast: isWanted, group } = store.builds.definition(failed.id);
  if (!isWanted || group === null) return;

  const { requests, builds } = store;
  const sets = new Set(requests.ofBuild(failed.id).map(({ buildset }) => buildset));
  // A request that was merged into a newer set is built from another commit, which may pass.
  const isOfThisSource = ({ build, mergedInto, buildset }: Request): boolean => {
    if (build !== null) return sets.has(builds.get(build).buildset);
    return sets.has(mergedInto === null ? buildset : requests.get(mergedInto).buildset);
  };
  const rest = [...sets]
    .flatMap((buildset) => requests.ofBuildset(buildset))
    .filter((each) => each.result === null && definitionOf(each, store.definitions, farm)?.group === group)
    .filter(isOfThisSource)
    .filter(({ build }) => build === null || !stepWithSideEffects(store, builds.get(build)));

  for (const request of rest) requests.update(request, { isFailedFast: 1 });
  for (const request of rest) {
    const build = request.build === null ? undefined : builds.get(request.build);
    if (!build) queue.cancel(request);
    else if (build.stopReason === null) runner.stop(build, `${failed.builder} failed (failFast)`);
  }
}
