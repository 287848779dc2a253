import type { Logger } from 'pino';
import { sliced } from '../concurrency/sliced.ts';
import { Turns } from '../concurrency/turns.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { noWorkerHas } from '../model/labels.ts';
import { NOT_RUN_HERE } from '../model/workflow.ts';
import { definitionOf } from '../queue/definition-of.ts';
import type { Queue } from '../queue/queue.ts';
import type { Fits } from '../queue/unservable.ts';
import type { Build } from '../store/builds/builds.ts';
import { isWaiting, type Request, stateOf } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import type { GroupUse } from './concurrency.ts';
import type { decideJob } from './decide-job.ts';

interface Deps {
  readonly store: Parameters<typeof decideJob>[0] & Pick<Store, 'replayable'>;
  readonly log: Logger;
  readonly queue: Pick<Queue, 'admit' | 'skip' | 'replace' | 'cancel'>;
  readonly fits: Fits;
  farm(): Farm;
  stop(build: Build, reason: string): void;
  /** Called in the transaction in which a job gives the builders of its matrix. */
  onComputed(buildset: number, builders: readonly BuilderDefinition[]): void;
}

/**
 * Stands between the queue and the dispatcher for the jobs of workflows. Once a job's needs have finished, it skips
 * the job, computes its matrix, or admits it when `concurrency` and `max-parallel` allow.
 */
export class JobGate {
  private readonly held = new Set<number>();
  private readonly turns = new Turns();
  private isDue = false;
  private isClosed = false;

  constructor(private readonly deps: Deps) {}

  /** Whether a queued request must not start yet. */
  holdsBack(request: Request, builder: BuilderDefinition): boolean {
    if (!builder.pipeline?.job || request.isAdmitted) return false;
    if (!this.held.has(request.id)) this.hold(request);
    return true;
  }

  /**
   * Reviews a job again when no worker can run it. It may have been admitted before its workers reported their labels.
   */
  onUnservable(request: Request, builder: BuilderDefinition): void {
    if (builder.pipeline?.job && request.isAdmitted) this.hold(request);
  }

  /** Call it when a request may have finished. */
  wake(): void {
    if (this.isDue || this.held.size === 0) return;
    this.isDue = true;
    this.turns
      .take(() => this.runRound())
      .catch((error: unknown) => this.deps.log.error({ err: error }, 'A job could not be admitted'));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.turns.take(() => Promise.resolve());
  }

  private hold({ id }: Request): void {
    this.held.add(id);
    this.wake();
  }

  private async runRound(): Promise<void> {
    const { decideJob: decide } = await import('./decide-job.ts');
    this.isDue = false;
    for await (const id of sliced([...this.held].sort((one, other) => one - other))) {
      if (this.isClosed) return;
      const request = this.deps.store.requests.find(id);
      const isStillHeld =
        request &&
        stateOf(request) === 'queued' &&
        this.deps.store.replayable(() => this.review(request, decide));
      if (!isStillHeld) this.held.delete(id);
    }
  }

  /** Gives whether the request is still held. */
  private review(request: Request, decide: typeof decideJob): boolean {
    const { store, queue, fits } = this.deps;
    const farm = this.deps.farm();
    const builder = definitionOf(request, store.definitions, farm);
    if (!builder) return false;
    const decision = request.concurrency === null ? decide(store, farm, request, builder) : undefined;
    if (decision?.kind === 'replace') {
      queue.replace(request, decision.builders);
      if (decision.builders.every(({ group }) => group === builder.name))
        this.deps.onComputed(request.buildset, decision.builders);
      this.wake();
      return true;
    }
    const { workers, requires = [] } = builder;
    if (decision?.kind === 'skip' || !workers.some((worker) => fits(worker, requires))) {
      queue.skip(
        request,
        decision?.kind === 'skip' ? decision.reason : `${NOT_RUN_HERE}: ${noWorkerHas(requires)}`,
      );
      return false;
    }
    if (decision) {
      store.requests.update(request, { concurrency: JSON.stringify(decision.groups) });
      for (const use of decision.groups) this.cancelOtherHolders(request, use);
    }
    const groups = decision?.groups ?? usesOf(request);
    const isTaken = groups.some((use) => this.otherHoldersOf(request, use).some(hasStarted));
    if (isTaken || this.isMatrixFull(request, builder)) return true;
    queue.admit(request);
    return false;
  }

  /** The other holders of a concurrency group, each as the list of its requests. */
  private otherHoldersOf(request: Request, { group, holder }: GroupUse): Request[][] {
    const { requests } = this.deps.store;
    const holders = new Map<string, Request[]>();
    for (const other of requests.withConcurrency()) {
      for (const use of usesOf(other)) {
        const isOwn =
          other.buildset === request.buildset &&
          (holder.startsWith(use.holder) || use.holder.startsWith(holder));
        const key = `${other.buildset} ${use.holder}`;
        if (use.group !== group || isOwn || holders.has(key)) continue;
        holders.set(
          key,
          requests.ofBuildset(other.buildset).filter(({ builder }) => `${builder}/`.startsWith(use.holder)),
        );
      }
    }
    return [...holders.values()];
  }

  private cancelOtherHolders(request: Request, use: GroupUse): void {
    const { store, queue } = this.deps;
    for (const requests of this.otherHoldersOf(request, use)) {
      const isNewer = requests.some(({ buildset }) => buildset > request.buildset);
      if (isNewer || !(hasStarted(requests) ? use.cancelsRunning : use.cancelsPending)) continue;
      for (const { id } of requests) {
        const each = store.requests.get(id);
        const build = each.result === null && each.build !== null ? store.builds.get(each.build) : undefined;
        if (isWaiting(each)) queue.cancel(each);
        else if (build?.stopReason === null) this.deps.stop(build, 'a newer run has its concurrency group');
      }
    }
  }

  private isMatrixFull({ buildset, id }: Request, { group, pipeline }: BuilderDefinition): boolean {
    const { requests, definitions } = this.deps.store;
    const { 'max-parallel': limit, 'job-total': total } = pipeline?.job?.strategy ?? {};
    if (group === null || Number(limit) >= Number(total)) return false;
    const active = requests
      .ofBuildset(buildset)
      .filter((each) => each.isAdmitted && each.result === null && each.id !== id)
      .filter(({ definition }) => definition !== null && definitions.get(definition).group === group);
    return active.length >= Number(limit);
  }
}

function usesOf({ concurrency }: Request): GroupUse[] {
  return JSON.parse(concurrency ?? '[]') as GroupUse[];
}

function hasStarted(holder: readonly Request[]): boolean {
  return holder.some(({ isAdmitted }) => isAdmitted);
}
