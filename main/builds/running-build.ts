import { isPass } from '../model/result.ts';
import { isSetupStep } from '../model/setup-steps.ts';
import type { BuildEnding } from './finish-build.ts';
import { Interruption } from './interruption.ts';
import { tearDown } from './setup/setups.ts';
import { runStep, skipStep, type StepContext } from './step/run-step.ts';
import { isSkippedByHalt } from './step/skipping.ts';
import { type FinishedStep, halts, verdictOf } from './verdict.ts';

/** Takes one build through its steps, from wherever the store says that it is. */
export class RunningBuild {
  private stopStep = new AbortController();

  constructor(
    private readonly context: StepContext,
    private readonly isWorkerOnline: () => boolean,
  ) {}

  /** Acts on a stop that has been stored. */
  onStop(): void {
    const { stopResult, stopReason } = this.context.store.builds.get(this.context.build.id);
    if (stopResult) this.stopStep.abort(new Interruption(stopResult, stopReason ?? ''));
  }

  /** `finish` is called in the turn that reads the verdict, so that no stop can come between them. */
  async run(finish: (ending: BuildEnding) => void): Promise<void> {
    const { store, build, definition } = this.context;
    const finished: FinishedStep[] = [];
    let busyUntil = 0;
    let isPrepared = true;

    for (const record of store.steps.ofBuild(build.id)) {
      const step = definition.steps[record.position];
      if (!step) throw new Error(`Step ${record.name} is missing from the stored definition.`);
      if (record.result === null) {
        const { stopReason, stoppedStep } = store.builds.get(build.id);
        const isStopped = record.position <= (stoppedStep ?? -1);
        // A stopped build must not wait for a worker that may never return. Nor may a step run without its set-up.
        const cannotCleanUp = !isPrepared || isStopped || (stopReason !== null && !this.isWorkerOnline());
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
      if (isSetupStep(step)) isPrepared &&= result !== null && result !== 'skipped' && isPass(result);
    }
    if (definition.steps.some(isSetupStep)) {
      await tearDown(this.context);
      this.context.shutdown.throwIfAborted();
    }
    const { stopResult, stopReason } = store.builds.get(build.id);
    const verdict = verdictOf(
      finished,
      stopResult ? { result: stopResult, text: stopReason ?? '' } : undefined,
    );
    finish({ ...verdict, finishedAt: store.steps.latestEnd(build.id), busyUntil });
  }
}
