import type { Clock } from '../concurrency/clock.ts';
import { machineOf } from '../model/machine-name.ts';
import { isPass } from '../model/result.ts';
import type { HeldLocks } from '../queue/held-locks.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Build } from '../store/builds/builds.ts';
import type { WithStore } from './context.ts';
import { withoutRepeats } from './side-effects.ts';
import type { Verdict } from './verdict.ts';

export interface FinishDeps extends WithStore<
  'builds' | 'buildsets' | 'requests' | 'steps' | 'splits' | 'effects' | 'logs' | 'transaction'
> {
  readonly clock: Clock;
  readonly heldLocks: Pick<HeldLocks, 'releaseBuild'>;
  configuration(): Configuration;
  isOnline(machine: string): boolean;
  /** Called inside the transaction that ends the build. */
  onFinished(build: Build, result: Verdict['result']): void;
}

export interface BuildEnding extends Verdict {
  /** When the last step ended, which may be long before the master heard of it. */
  readonly finishedAt?: number | null;
  /** The time until which a command may still be running on an unreachable worker. */
  readonly busyUntil?: number;
}

/** Records a build's end, and frees what it holds. Steps that never started are skipped. */
export function finishBuild(deps: FinishDeps, build: Build, ending: BuildEnding): void {
  const { store, clock, heldLocks } = deps;
  const finishedAt = ending.finishedAt ?? clock.now();
  const { result, text } = withoutRepeats(store, deps.configuration().farm, build, ending);
  store.transaction(() => {
    for (const step of store.effects.clearBackground(build.id)) store.logs.completeAll(step);
    for (const step of store.steps.withParts(build.id)) {
      if (step.result === null) {
        store.steps.update(step.id, { result: step.startedAt === null ? 'skipped' : result, finishedAt });
        store.logs.completeAll(step.id);
        store.effects.clear(step.id);
      }
    }
    for (const part of store.splits.partsOf(build.id))
      if (part.result === null) store.splits.updatePart(part.id, { result, finishedAt });
    heldLocks.releaseBuild(build.id, deps.isOnline(machineOf(build)) ? 0 : (ending.busyUntil ?? 0));
    // A build that never got to its checkout still belongs with the other builds of the default branch.
    const { branch, revision } = store.builds.get(build.id);
    if (branch === null && revision === null && !isPass(result))
      store.builds.update(build, { branch: store.builds.defaultBranchOf(build.builder) });
    store.builds.finish(build, { result, text, finishedAt });
    deps.onFinished(store.builds.get(build.id), result);
  });
}
