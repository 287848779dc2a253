import { machineOf } from '../model/machine-name.ts';
import { isPass } from '../model/result.ts';
import type { Build } from '../store/builds.ts';
import type { BuildContext, Services } from './context.ts';
import { Interruption } from './interruption.ts';
import { withoutRepeats } from './side-effects.ts';
import { runStep, skipStep } from './step/run-step.ts';
import { isSkippedByHalt } from './step/skipping.ts';
import { type FinishedStep, halts, type Verdict, verdictOf } from './verdict.ts';

/** Takes one build through its steps, from wherever the store says that it is. */
export class RunningBuild {
  private stopStep = new AbortController();

  constructor(private readonly context: BuildContext) {}

  /** Acts on a stop that has been stored. */
  onStop(): void {
    const { stopResult, stopReason } = this.context.store.builds.get(this.context.build.id);
    if (stopResult) this.stopStep.abort(new Interruption(stopResult, stopReason ?? ''));
  }

  async run(): Promise<void> {
    const { store, build, definition } = this.context;
    const finished: FinishedStep[] = [];
    let busyUntil = 0;

    for (const record of store.steps.ofBuild(build.id)) {
      const step = definition.steps[record.position];
      if (!step) throw new Error(`Step ${record.name} is missing from the stored definition.`);
      if (record.result === null) {
        const { stopReason, stoppedStep } = store.builds.get(build.id);
        const isStopped = record.position <= (stoppedStep ?? -1);
        // Nobody who stops a build wants it to wait for a worker that may never return.
        const cannotCleanUp = isStopped || (stopReason !== null && !this.context.isOnline(machineOf(build)));
        const isHalted = stopReason !== null || finished.some(halts);

        this.stopStep = new AbortController();
        if (isStopped) this.onStop();
        const isSkipped =
          record.startedAt === null && (isSkippedByHalt(step, isHalted) || (isHalted && cannotCleanUp));
        const running = isSkipped
          ? skipStep(this.context, record)
          : runStep(this.context, record, step, this.stopStep.signal);
        busyUntil = Math.max(busyUntil, await running);
        this.context.shutdown.throwIfAborted();
      }
      const { result, text } = store.steps.get(record.id);
      finished.push({ ...step, result: result ?? 'exception', text });
    }
    const { stopResult, stopReason } = store.builds.get(build.id);
    const verdict = verdictOf(
      finished,
      stopResult ? { result: stopResult, text: stopReason ?? '' } : undefined,
    );
    finishBuild(this.context, build, { ...verdict, finishedAt: store.steps.latestEnd(build.id) }, busyUntil);
  }
}

/** Records a build's end, and frees what it holds. Steps that never ended are skipped. */
export function finishBuild(
  services: Services,
  build: Build,
  ending: Verdict & { finishedAt?: number | null },
  busyUntil: number,
): void {
  const { store, clock, heldLocks, queue } = services;
  const finishedAt = ending.finishedAt ?? clock.now();
  const verdict = withoutRepeats(store, services.currentFarm(), build, ending);
  store.transaction(() => {
    for (const step of store.steps.ofBuild(build.id)) {
      if (step.result === null) {
        store.steps.update(step.id, {
          result: step.startedAt === null ? 'skipped' : verdict.result,
          finishedAt,
        });
        store.logs.completeAll(step.id);
        store.effects.clear(step.id);
      }
    }
    heldLocks.releaseBuild(build.id, services.isOnline(machineOf(build)) ? 0 : busyUntil);
    // One that never got to its checkout still belongs with the other builds of the default branch.
    const { branch, revision } = store.builds.get(build.id);
    if (branch === null && revision === null && !isPass(verdict.result))
      store.builds.update(build, { branch: store.builds.defaultBranchOf(build.builder) });
    store.builds.finish(build, { ...verdict, finishedAt });
    services.problems.onBuildFinished(store.builds.get(build.id));
    queue.settle(build, verdict.result);
    services.listener.onFinished(build.id);
  });
}
