import { EventEmitter, once } from 'node:events';
import { sleep } from '../../concurrency/clock.ts';
import type { StepDefinition } from '../../model/farm.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { Vacancies, Vacancy } from '../../queue/vacancies.ts';
import type { Worker, WorkerLease } from '../../sdk/worker.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Batch, Part } from '../../store/builds/splits.ts';
import { Interruption, unlessAborted } from '../interruption.ts';
import { tearDown } from '../setup/setups.ts';
import { endingOf } from '../step/ending.ts';
import type { StepContext } from '../step/run-step.ts';
import type { Verdict } from '../verdict.ts';
import type { BatchQueue } from './batch-queue.ts';
import { runBatch } from './batch-step.ts';
import { isLost } from './outcome.ts';
import { finishPart, type PartDeps, preparePart, requireLikeBuild } from './parts.ts';
import { sum } from './timings.ts';

export interface PoolDeps extends PartDeps {
  readonly vacancies: Vacancies;
  lease(machine: string): WorkerLease | undefined;
  /** The build's context as it is on a part's machine. `stop` is called if one of its services is lost. */
  contextOf(part: Part, worker: Worker, stop: (reason: string) => void): StepContext;
}

interface Member {
  readonly part: Part;
  readonly context: StepContext;
  readonly stop: AbortController;
  /** False while the machine is still running the steps before the split step. */
  isReady: boolean;
  /** The time until which a command may still be running on the machine, if it is unreachable. */
  busyUntil: number;
}

/** A machine without a batch looks again this often, since others go offline or fall behind without an event. */
const LOOK_AGAIN_MS = 1000;
const MAX_JOINS_OF_MACHINE = 5;
/** With this many lost batches in a row on its own machine, a build is tried again as a whole. */
const MAX_LOSSES = 3;

/** The machines that work on a split step: the build's own, and those that join and leave. */
export class PartPool implements Vacancy {
  readonly build: Build;
  private readonly own: Member;
  private readonly joined = new Map<Member, Promise<void>>();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private wanted: ReadonlyMap<number, string> = new Map();
  private queue: BatchQueue | undefined;

  /** Goes on with the parts that the store says are running. `onBatch` is called when a batch has ended. */
  constructor(
    private readonly deps: PoolDeps,
    private readonly context: StepContext,
    private readonly step: StepDefinition,
    private readonly onBatch: () => void,
  ) {
    const { store, build } = context;
    this.build = build;
    const running = store.splits.partsOf(build.id).filter(({ result }) => result === null);
    const part =
      running.find((each) => machineOf(each) === machineOf(build)) ??
      store.replayable(() => store.splits.addPart(build.id, build, build.startedAt, {}));
    this.own = { part, context, stop: new AbortController(), isReady: true, busyUntil: 0 };
    for (const other of running) if (other !== part) this.onJoined(other);
    deps.vacancies.add(this);
  }

  /** The time until which a command may still be running on the build's own machine. */
  get busyUntil(): number {
    return this.own.busyUntil;
  }

  places(): number {
    const { queue } = this;
    if (this.own.stop.signal.aborted) return 0;
    if (!queue) return this.mayJoinEarly() ? this.room : 0;
    const free = this.online().filter(({ part }) => !queue.runningOn(part));
    // While every machine of the build is offline, one more may join, so that it can take over the build.
    const standby = this.online().length === 0 ? 1 : 0;
    return Math.max(Math.min(this.room, queue.left.length - free.length), Math.min(this.room, standby));
  }

  admits(machine: string): boolean {
    const earlier = this.deps.store.splits
      .partsOf(this.build.id)
      .filter((part) => machineOf(part) === machine);
    const isUnfit = earlier.some(({ result }) => result === 'failure' || result === 'exception');
    return !isUnfit && earlier.length < MAX_JOINS_OF_MACHINE;
  }

  onJoined(part: Part): void {
    const { deps } = this;
    const lease = deps.lease(machineOf(part));
    if (!lease) {
      finishPart(deps, part, { result: 'retry', text: `worker ${machineOf(part)} is gone` });
      return;
    }
    const stop = new AbortController();
    const context = deps.contextOf(part, lease.worker, (reason) =>
      stop.abort(new Interruption('retry', reason)),
    );
    const member = { part, context, stop, isReady: false, busyUntil: 0 };
    const done = this.runJoined(member)
      .catch((error: unknown) => {
        if (!context.shutdown.aborted) this.own.stop.abort(error);
      })
      .finally(async () => {
        // The lease is kept until the pending commits are done, since each then tells the worker to forget a
        // command.
        await this.context.store.settled();
        this.joined.delete(member);
        lease.release();
        deps.vacancies.onChanged();
      });
    this.joined.set(member, done);
  }

  onWanted(reasons: ReadonlyMap<number, string>): void {
    this.wanted = reasons;
    const waiting = [...this.joined.keys()].filter(({ part }) => reasons.has(part.id));
    // A machine that is still running the earlier steps is released at once: it has no batch to lose, and those
    // steps may take long.
    for (const { part, stop, isReady } of waiting)
      if (!isReady && !part.isReady) stop.abort(new Interruption('cancelled', reasons.get(part.id) ?? ''));
    if (waiting.length > 0) this.changes.emit('change');
  }

  onMachineLost(machine: string, reason: string): void {
    for (const { part, stop } of this.joined.keys())
      if (machineOf(part) === machine) stop.abort(new Interruption('retry', reason));
  }

  /** Hands out the queue's files, and runs batches on the build's own machine, until all are done. */
  async run(queue: BatchQueue, stopped: AbortSignal): Promise<void> {
    const { own, context } = this;
    const stop = (): void => this.stopAll(stopped.reason);
    if (stopped.aborted) stop();
    stopped.addEventListener('abort', stop);
    this.queue = queue;
    this.changes.emit('change');
    this.deps.vacancies.onChanged();

    const hasLaterSteps = context.definition.steps.at(-1) !== this.step;
    const isOver = (): boolean => queue.isDone && (!hasLaterSteps || this.isOnline(own));
    for (let losses = 0, batch; (batch = await this.nextBatch(own, queue, isOver));) {
      const loss = await this.runBatch(own, queue, batch);
      losses = loss ? losses + 1 : 0;
      if (loss && losses === MAX_LOSSES) throw loss;
    }
  }

  /** Ends the parts that are left, and waits for them. If the master is shutting down, they run on. */
  async close({ result, text }: Verdict): Promise<void> {
    const { store, clock, shutdown } = this.context;
    this.deps.vacancies.remove(this);
    if (!shutdown.aborted) this.stopAll(new Interruption(result, text));
    await Promise.all(this.joined.values());
    if (shutdown.aborted) return;
    // The build keeps its own machine, and all that it holds there.
    const ending = this.queue?.isDone ? ({ result: 'success', text: '' } as const) : { result, text };
    store.replayable(() => store.splits.updatePart(this.own.part.id, { ...ending, finishedAt: clock.now() }));
  }

  /** How many machines the builder's workers can have at once. */
  private get machines(): number {
    const { definition, configuration } = this.context;
    return sum(
      definition.workers,
      (name) => configuration.farm.workers.get(name)?.scaling?.maxInstances ?? 1,
    );
  }

  private get room(): number {
    return Math.max((this.step.split?.workers ?? 1) - 1 - this.joined.size, 0);
  }

  /**
   * True if other machines may run the earlier steps while the build's own machine does. They may not if the split
   * step could be skipped. Nor may they if a step takes locks, since a build that waits for a lock which it holds
   * itself is treated as deadlocked.
   */
  private mayJoinEarly(): boolean {
    const { steps } = this.context.definition;
    const untilSplit = steps.slice(0, steps.indexOf(this.step) + 1);
    return this.step.doStepIf === true && untilSplit.every(({ locks }) => locks.length === 0);
  }

  private stopAll(reason: unknown): void {
    for (const { stop } of [this.own, ...this.joined.keys()]) stop.abort(reason);
  }

  private isOnline({ part }: Member): boolean {
    return this.deps.isOnline(machineOf(part));
  }

  private online(): Member[] {
    return [this.own, ...this.joined.keys()].filter((member) => this.isOnline(member));
  }

  private async runJoined(member: Member): Promise<void> {
    const { part, context } = member;
    context.background.resume();
    const ending = await this.work(member).catch(endingOf);
    member.isReady = false;
    context.shutdown.throwIfAborted();
    await tearDown(context);
    context.shutdown.throwIfAborted();
    finishPart(this.deps, part, ending, member.busyUntil);
    this.onBatchEnded();
  }

  private async work(member: Member): Promise<Verdict> {
    const { part, context, stop } = member;
    const isWanted = (): boolean => this.wanted.has(part.id);
    const left = (): Verdict => ({ result: 'success', text: this.wanted.get(part.id) ?? '' });
    await preparePart(
      context,
      stop.signal,
      (until) => (member.busyUntil = Math.max(member.busyUntil, until)),
    );
    member.isReady = true;
    while (!this.queue) {
      // After a restart a part may have a batch to finish.
      if (isWanted() && !part.isReady) return left();
      await this.nextChange(member);
    }
    const { queue } = this;
    requireLikeBuild(context);
    context.store.replayable(() => context.store.splits.updatePart(part.id, { isReady: 1 }));

    const isOver = (): boolean => isWanted() || (queue.left.length === 0 && this.isOnline(this.own));
    for (let batch; (batch = await this.nextBatch(member, queue, isOver));) {
      const loss = await this.runBatch(member, queue, batch);
      if (loss) throw loss;
    }
    return left();
  }

  /** Waits until there is a batch for a machine, which after a restart may be one that it has begun. */
  private async nextBatch(
    member: Member,
    queue: BatchQueue,
    isOver: () => boolean,
  ): Promise<Batch | undefined> {
    const { part, context } = member;
    const begun = queue.runningOn(part);
    if (begun) return begun;
    const signal = AbortSignal.any([member.stop.signal, context.shutdown]);
    for (;;) {
      const facts = this.isOnline(member) ? await context.worker.facts(signal) : undefined;
      await context.stepEnds.wait();
      context.shutdown.throwIfAborted();
      if (isOver()) return undefined;
      signal.throwIfAborted();
      const others = this.online().filter((other) => other !== member);
      const places = Math.min(this.room, Math.max(this.machines - others.length - 1, 0));
      const batch = facts && queue.take(part, facts.os === 'win32', others, places);
      if (batch) {
        this.changes.emit('change');
        return batch;
      }
      await this.nextChange(member);
    }
  }

  /** Runs a batch. If the batch was lost, this returns the reason. */
  private async runBatch(member: Member, queue: BatchQueue, batch: Batch): Promise<Interruption | undefined> {
    const until = await runBatch(member.context, this.step, batch, member.stop.signal);
    member.busyUntil = Math.max(member.busyUntil, until);
    this.onBatchEnded();
    member.stop.signal.throwIfAborted();
    const ended = queue.batches[batch.number - 1];
    return ended && isLost(ended) ? new Interruption('retry', ended.record.text) : undefined;
  }

  private onBatchEnded(): void {
    this.queue?.onFinished();
    this.onBatch();
    this.changes.emit('change');
    this.deps.vacancies.onChanged();
  }

  private async nextChange({ stop, context }: Member): Promise<void> {
    const woken = new AbortController();
    const { signal } = woken;
    const change = Promise.race([
      once(this.changes, 'change', { signal }),
      sleep(LOOK_AGAIN_MS, signal, context.clock),
    ]);
    await unlessAborted(unlessAborted(change, stop.signal), context.shutdown).finally(() => woken.abort());
  }
}
