import type { SplitOptions, StepDefinition } from '../../model/farm.ts';
import { fill } from '../../model/template.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import { plural } from '../../text/plural.ts';
import { workerEnd } from '../files/worker-end.ts';
import { type Ending, endingOf } from '../step/ending.ts';
import { Journal } from '../step/journal.ts';
import { skipOrAcquireLocks } from '../step/perform.ts';
import type { StepContext } from '../step/run-step.ts';
import { StepReport } from '../step/step-report.ts';
import { BatchQueue } from './batch-queue.ts';
import { deliver, discardGathered } from './gathering.ts';
import { listFiles } from './list-files.ts';
import { mergeBatches } from './merge-batches.ts';
import { counted, outcomeOf } from './outcome.ts';
import { PartPool, type PoolDeps } from './part-pool.ts';
import { sum } from './timings.ts';

const NOT_NEEDED = { result: 'cancelled', text: 'not needed any more' } as const;

/** A build's split step. It exists from the start of the build, so that other machines can prepare meanwhile. */
export class SplitStep {
  readonly pool: PartPool;
  private queue: BatchQueue | undefined;
  private report: StepReport | undefined;
  private merging: Promise<void> = Promise.resolve();
  private closing: Promise<void> | undefined;

  private constructor(
    deps: PoolDeps,
    private readonly context: StepContext,
    private readonly record: StepRecord,
    private readonly step: StepDefinition,
    private readonly options: SplitOptions,
  ) {
    this.pool = new PartPool(deps, context, step, () => this.onBatch());
  }

  /** Returns undefined if the build has no split step, or has finished it. */
  static open(deps: PoolDeps, context: StepContext): SplitStep | undefined {
    const { store, build, definition } = context;
    const step = definition.steps.find(({ split }) => split);
    const record = step && store.steps.ofBuild(build.id)[definition.steps.indexOf(step)];
    if (!step?.split || record?.result !== null) return undefined;
    return new SplitStep(deps, context, record, step, step.split);
  }

  /** Runs or resumes the step, and records its end. Returns the time until which its commands may still be running. */
  async run(stopped: AbortSignal): Promise<number> {
    const { context, record } = this;
    const { store, clock, secrets, shutdown } = context;
    const over = new AbortController();
    const signal = AbortSignal.any([stopped, shutdown]);
    // The journal ignores `stopped`, because a step that was stopped before a restart must still replay its list of
    // files to end their batches.
    const journal = new Journal(store, clock, record.id, shutdown, secrets);
    const report = new StepReport(context, record, AbortSignal.any([over.signal, shutdown]));

    const ending = await this.perform(journal, report, stopped, signal).catch(endingOf);
    await this.close(stopped.aborted ? endingOf(stopped.reason) : NOT_NEEDED);
    shutdown.throwIfAborted();
    this.onBatch();
    await this.merging;
    shutdown.throwIfAborted();
    over.abort();
    store.replayable(() => {
      if (ending.detail) journal.header(0, ending.detail);
      if (!context.policy.isConfined) this.queue?.saveTimings();
      store.logs.completeAll(record.id);
      store.effects.clear(record.id);
      report.finish(ending);
      context.stepLocks.release(record.id, this.pool.busyUntil);
    });
    await store.groupCommit(() => undefined);
    await discardGathered(context);
    return this.pool.busyUntil;
  }

  /** Ends the work of all other machines, and waits for them. */
  async close(reason: Pick<Ending, 'result' | 'text'> = NOT_NEEDED): Promise<void> {
    await (this.closing ??= this.pool.close(reason));
    await Promise.allSettled([this.merging]);
  }

  private async perform(
    journal: Journal,
    report: StepReport,
    stopped: AbortSignal,
    signal: AbortSignal,
  ): Promise<Ending> {
    const { context, record, step } = this;
    const { store, clock, build } = context;
    const skipped = await skipOrAcquireLocks(context, { record, signal }, step);
    if (skipped) return skipped;
    report.begin(record.startedAt ?? clock.now());
    const files = await journal.remember('files', () => this.listFiles(signal));
    journal.atomically('note', (sequence) =>
      journal.header(
        sequence,
        `Sharing ${plural(files.length, this.options.by)}. Each batch's output is added when it ends.`,
      ),
    );
    const queue = new BatchQueue(context, record, files);
    Object.assign(this, { queue, report });
    this.onBatch();

    await this.pool.run(queue, stopped);
    await journal.remember('deliver', () => deliver(context, counted(queue.batches), signal));
    const { hasOwnFailure, ...outcome } = outcomeOf(queue.batches, store.splits.partsOf(build.id));
    report.hasOwnFailure = hasOwnFailure;
    return outcome;
  }

  private listFiles(signal: AbortSignal): Promise<string[]> {
    const { context, options } = this;
    const { workdir } = this.step.options;
    const filled = (template: string): string => fill(template, valuesOf(context.properties));
    const folder = typeof workdir === 'string' ? filled(workdir) : undefined;
    return listFiles(
      workerEnd(context, context.worker, signal, folder),
      options.files.map(filled),
      options.by,
    );
  }

  private onBatch(): void {
    const { context, record, queue, report } = this;
    if (!queue || !report) return;
    const batches = counted(queue.batches);
    const total = (
      count: 'passed' | 'failed' | 'skipped' | 'errors' | 'warnings' | 'unnamedPasses',
    ): number => sum(batches, (batch) => batch.record[count]);
    const done = sum(batches, ({ files }) => files.length);
    report.setCounts({
      ...{ passed: total('passed'), failed: total('failed'), skipped: total('skipped') },
      ...{ errors: total('errors'), warnings: total('warnings'), unnamedPasses: total('unnamedPasses') },
    });
    report.setProgress('files', done);
    report.setText(`${done} of ${queue.files.length} files`);
    this.merging = this.merging.then(() => mergeBatches(context, record));
    // An error is not lost here: `run` throws it when it awaits the last merge.
    this.merging.catch(() => undefined);
  }
}
