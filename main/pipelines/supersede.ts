import { stepWithSideEffects } from '../builds/side-effects.ts';
import type { Queue } from '../queue/queue.ts';
import type { Build } from '../store/builds/builds.ts';
import type { RefCommit } from '../store/pipelines.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { pushScheduler } from './plan-changes.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'buildsets' | 'definitions' | 'pipelines' | 'requests' | 'steps'>;
  readonly queue: Pick<Queue, 'cancel' | 'haveSameGraph'>;
  readonly runner: { stop(build: Build, reason: string): void };
}

/**
 * Ends the work on a ref's earlier pushes that a new push makes pointless, and that the queue cannot merge into it
 * because the two commits have different graphs. `newer` is the push's build set, if it builds anything.
 */
export function endReplacedWork(
  { store, queue, runner }: Deps,
  { repository, branch }: RefCommit,
  newer: number | undefined,
): void {
  const { builds, buildsets, definitions, pipelines, requests } = store;
  const asked = newer === undefined ? [] : requests.ofBuildset(newer);
  const twins = new Map(asked.map((request) => [request.builder, request]));
  // A builder that the new commit defines and does not run will keep its verdict on the earlier one.
  const isReplaced = ({ builder, definition }: Request): boolean =>
    definition !== null &&
    definitions.get(definition).cancelSuperseded &&
    (twins.has(builder) || !pipelines.mayDefine(repository, branch, builder));

  for (const older of buildsets.unfinishedOf(pushScheduler(repository), branch)) {
    if (older === newer) continue;
    const unfinished = requests.ofBuildset(older).filter((each) => !each.result && !each.mergedInto);
    const replaced = new Set(unfinished.filter(isReplaced).map(({ id }) => id));
    for (const id of replaced) {
      // Cancelling a request also finishes the requests that need it.
      const request = requests.get(id);
      const twin = twins.get(request.builder);
      if (request.result !== null || (twin && queue.haveSameGraph(request, twin))) continue;
      if (requests.downstreamOf(id).some((each) => !each.result && !replaced.has(each.id))) continue;
      const build = request.build === null ? undefined : builds.get(request.build);
      if (!build) queue.cancel(request);
      else if (build.buildset === older && build.stopReason === null && !stepWithSideEffects(store, build))
        runner.stop(build, 'superseded by a newer commit');
    }
  }
}
