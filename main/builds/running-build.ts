import { isPass } from '../model/result.ts';
import { isSetupStep } from '../model/setup-steps.ts';
import { isJobStep } from '../model/workflow.ts';
import type { BuildEnding } from './finish-build.ts';
import { Interruption } from './interruption.ts';
import { tearDown } from './setup/setups.ts';
import type { SplitStep } from './split/split-step.ts';
import { runStep, skipStep, type StepContext } from './step/run-step.ts';
import { isSkippedByHalt } from './step/skipping.ts';
import { TimeLimit } from './time-limit.ts';
import { type FinishedStep, halts, type Verdict, verdictOf } from './verdict.ts';

/** Takes one build through its steps, from wherever the store says that it is. */
export class RunningBuild {
  private stopStep = new AbortController();
  private readonly timeLimit: TimeLimit | undefined;

  constructor(
    private readonly context: StepContext,
    private readonly isWorkerOnline: () => boolean,
    private readonly stop: (verdict: Verdict) => void,
    private readonly split: SplitStep | undefined,
  ) {
    const { maxTime } = context.definition;
    this.timeLimit = maxTime ? new TimeLimit(context, maxTime) : undefined;
  }

  /** Acts on a stop that has been stored. */
  onStop(): void {
    const { stopResult, stopReason } = this.context.store.builds.get(this.context.build.id);
    if (stopResult) this.stopStep.abort(new Interruption(stopResult, stopReason ?? ''));
  }

  /** `finish` is called in the turn that reads the verdict, so that no stop can come between them. */
  async run(finish: (ending: BuildEnding) => void): Promise<void> {
    const { timeLimit, context } = this;
    if (!timeLimit) return this.runSteps(finish);
    const over = new AbortController();
    const signal = AbortSignal.any([over.signal, context.shutdown]);
    timeLimit
      .reached(signal)
      .then(() => {
        const { result, stopReason } = context.store.builds.get(context.build.id);
        if (result === null && stopReason === null) this.stop(timeLimit.verdict);
      })
      .catch((error: unknown) => {
        if (!signal.aborted) context.log.error({ err: error }, "A build's maxTime could not end it");
      });
    await this.runSteps(finish).finally(() => over.abort());
  }

  /** Stops a build that has no running step, so that all its `alwaysRun` steps are left. */
  private stopBetweenSteps({ result, text }: Verdict): void {
    const { store, build } = this.context;
    if (store.builds.get(build.id).stopReason === null)
      store.builds.update(build, { stopResult: result, stopReason: text });
  }

  private async runSteps(finish: (ending: BuildEnding) => void): Promise<void> {
    const { timeLimit } = this;
    const { store, build, definition } = this.context;
    const finished: FinishedStep[] = [];
    let busyUntil = 0;
    let isPrepared = true;
    const hasSetup = definition.steps.some(isSetupStep);
    if (hasSetup) this.context.background.resume();

    for (const record of store.steps.ofBuild(build.id)) {
      const step = definition.steps[record.position];
      if (!step) throw new Error(`Step ${record.name} is missing from the stored definition.`);
      if (record.result === null) {
        if (timeLimit?.forbids(record) && !finished.some(halts)) this.stopBetweenSteps(timeLimit.verdict);
        const { stopReason, stoppedStep } = store.builds.get(build.id);
        const isStopped = record.position <= (stoppedStep ?? -1);
        // Even an `alwaysRun` step is skipped if the set-up failed, or if the build was stopped while its worker is
        // offline, since that worker may never return.
        const cannotCleanUp = !isPrepared || isStopped || (stopReason !== null && !this.isWorkerOnline());
        const isHalted = stopReason !== null || finished.some(halts);

        this.stopStep = new AbortController();
        if (isStopped) this.onStop();
        const isSkipped =
          record.startedAt === null && (isSkippedByHalt(step, isHalted) || (isHalted && cannotCleanUp));
        const split = step.split && this.split;
        if (split && isSkipped) await split.close();
        const { signal } = this.stopStep;
        const running = isSkipped
          ? skipStep(this.context, record)
          : (split?.run(signal) ?? runStep(this.context, record, step, signal));
        busyUntil = Math.max(busyUntil, await running);
        this.context.shutdown.throwIfAborted();
      }
      const { result, text } = store.steps.get(record.id);
      finished.push({ ...step, result: result ?? 'exception', text });
      if (isSetupStep(step)) isPrepared &&= result !== null && result !== 'skipped' && isPass(result);
    }
    if (definition.steps.some(isJobStep)) await this.context.background.endAll();
    if (hasSetup) await tearDown(this.context);
    this.context.shutdown.throwIfAborted();
    if (timeLimit?.wasExceeded() && !finished.some(halts)) this.stopBetweenSteps(timeLimit.verdict);
    const { stopResult, stopReason } = store.builds.get(build.id);
    const verdict = verdictOf(
      finished,
      stopResult ? { result: stopResult, text: stopReason ?? '' } : undefined,
    );
    finish({ ...verdict, finishedAt: store.steps.latestEnd(build.id), busyUntil });
  }
}
