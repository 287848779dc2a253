import type { Batch, Part } from '../../store/builds/splits.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { StepContext } from '../step/run-step.ts';
import { nextBatch } from './next-batch.ts';
import { filesLeft, timed } from './outcome.ts';
import { learn, NO_TIMINGS, type Timings, timingsFromJson, timingsToJson } from './timings.ts';

/** A command line holds 8,191 characters on Windows, and 128 KiB in a script elsewhere. The rest is for the command. */
const MAX_CHARACTERS = { windows: 6000, others: 24_000 };

/** A machine that is online, and has a part in the split. */
export interface Participant {
  readonly part: Part;
  readonly isReady: boolean;
}

/** Hands out the files of a split step. The stored batches say who has which, so a restart repeats none. */
export class BatchQueue {
  batches: readonly Batch[] = [];
  /** The files that are not in any batch yet. */
  left: readonly string[] = [];
  private readonly earlier: Timings;
  private learnt: Timings | undefined;

  constructor(
    private readonly context: Pick<StepContext, 'store' | 'clock' | 'build'>,
    private readonly record: StepRecord,
    readonly files: readonly string[],
  ) {
    const json = context.store.splits.timingsOf(context.build.builder);
    this.earlier = json === undefined ? NO_TIMINGS : timingsFromJson(json);
    this.onFinished();
  }

  get isDone(): boolean {
    return this.left.length === 0 && this.batches.every(({ record }) => record.result !== null);
  }

  /** Call it when a batch has ended. */
  onFinished(): void {
    this.learnt = undefined;
    this.read();
  }

  runningOn({ id }: Part): Batch | undefined {
    return this.batches.find(({ record }) => record.part === id && record.result === null);
  }

  /** Stores a batch for a part, unless it should leave the remaining files to others. */
  take(part: Part, isWindows: boolean, others: readonly Participant[], places: number): Batch | undefined {
    const { store, clock } = this.context;
    const peers = others.map(({ part: other, isReady }) => {
      const batch = this.runningOn(other);
      const startedAt = batch && store.steps.get(batch.record.id).startedAt;
      const elapsedMs = startedAt ? clock.now() - startedAt : 0;
      return { worker: other.worker, isReady, batch: batch && { files: batch.files, elapsedMs } };
    });
    const files = nextBatch({
      ...{ files: this.left, timings: this.timings, worker: part.worker, peers, places },
      maxCharacters: isWindows ? MAX_CHARACTERS.windows : MAX_CHARACTERS.others,
    });
    if (files.length === 0) return undefined;
    const number = this.batches.length + 1;
    // This is synced to the disk with the batch's first command.
    store.replayable(() => {
      const step = store.steps.addToPart(part.id, this.record, `${this.record.name} (batch ${number})`);
      store.splits.addBatch(step, number, files);
    });
    this.read();
    return this.runningOn(part);
  }

  /** Stores the updated timings, from which the builder's next run sizes its batches. */
  saveTimings(): void {
    this.context.store.splits.setTimings(this.context.build.builder, timingsToJson(this.timings));
  }

  private get timings(): Timings {
    return (this.learnt ??= learn(this.earlier, timed(this.batches)));
  }

  private read(): void {
    this.batches = this.context.store.splits.batchesOf(this.record.build);
    this.left = filesLeft(this.files, this.batches);
  }
}
