import type { Logger } from 'pino';
import type { Clock } from '../../concurrency/clock.ts';
import type { ListedInstance } from '../../sdk/on-demand.ts';
import type { Instances } from '../../store/instances.ts';
import type { Backend } from './backend.ts';
import type { ManagedInstance } from './managed-instance.ts';

interface Deps {
  readonly clock: Clock;
  readonly log: Logger;
  readonly closed: AbortSignal;
  instances(): readonly ManagedInstance[];
  /** The records of every worker's instances, since several may use one service. */
  readonly records: Pick<Instances, 'all'>;
  onListed(error: unknown): void;
}

const EVERY_MS = 30_000;
const LEAST_GAP_MS = 2000;
/** A start that was cut short can still make an instance a little later. */
const LINGER_MS = 2 * 60_000;

/** Compares one worker's instances with its service's list. It ends those that only one side knows. */
export class Reconciler {
  private backend: Backend | undefined;
  private next: { at: number; cancel: () => void } | undefined;
  private isRunning = false;
  private isWantedSoon = false;
  private lastAt = -Infinity;
  private watchUntil = 0;

  constructor(private readonly deps: Deps) {
    deps.closed.addEventListener('abort', () => this.next?.cancel());
  }

  /** Takes the backend that `farm.yaml` describes, if it still has this worker. */
  follow(backend: Backend | undefined): void {
    this.backend = backend;
    this.lastAt = -Infinity;
    this.soon();
  }

  /** Schedules an early comparison, because an instance may have ended. */
  soon(): void {
    this.isWantedSoon = true;
    this.schedule(this.lastAt + LEAST_GAP_MS);
  }

  /** Begins regular comparisons, because an instance has been started. */
  watch(): void {
    this.watchUntil = this.deps.clock.now() + LINGER_MS;
    this.schedule(this.deps.clock.now() + EVERY_MS);
  }

  private schedule(at: number): void {
    const { clock, closed } = this.deps;
    if (this.isRunning || closed.aborted || (this.next && this.next.at <= at)) return;
    this.next?.cancel();
    // The upper bound is for a clock that has been set back.
    const waitMs = Math.min(Math.max(0, at - clock.now()), EVERY_MS);
    this.next = { at, cancel: clock.after(waitMs, () => void this.reconcile()) };
  }

  private async reconcile(): Promise<void> {
    const { deps } = this;
    this.next = undefined;
    this.isWantedSoon = false;
    this.isRunning = true;
    const instances = deps.instances();
    const all = [...instances.map(({ backend }) => backend), ...(this.backend ? [this.backend] : [])];
    let failure: unknown;
    for (const backend of new Map(all.map((each) => [each.key, each])).values()) {
      try {
        await this.compare(backend, instances);
      } catch (error) {
        if (deps.closed.aborted) return;
        deps.log.warn({ err: error }, `The instances of type ${backend.type} cannot be listed`);
        if (backend === this.backend) failure = error;
      }
    }
    if (deps.closed.aborted) return;
    this.isRunning = false;
    this.lastAt = deps.clock.now();
    deps.onListed(failure);
    this.scheduleNext(failure !== undefined);
  }

  private scheduleNext(hasFailed: boolean): void {
    if (this.deps.instances().length > 0) this.watchUntil = this.lastAt + LINGER_MS;
    if (this.isWantedSoon) this.soon();
    else if (hasFailed || this.lastAt < this.watchUntil) this.schedule(this.lastAt + EVERY_MS);
  }

  private async compare(backend: Backend, instances: readonly ManagedInstance[]): Promise<void> {
    const { deps } = this;
    const lagMs = backend.listLagMs;
    // An instance can count as missing only if the service had confirmed it before the list was asked for.
    const expected = instances.filter((each) => each.backend.key === backend.key && each.record.id !== null);
    const askedAt = deps.clock.now();
    const listed = await backend.list(deps.closed);
    if (!listed) return;

    for (const instance of expected) {
      const { name, id, startedAt } = instance.record;
      const entry = listed.find((each) => each.name === name);
      if (entry ? entry.ended === undefined : askedAt - startedAt < lagMs) continue;
      instance.fail(new Error(`The instance (${id}) has ended${entry?.ended ? `: ${entry.ended}` : ''}.`));
    }
    const known = new Set(deps.records.all().map(({ name }) => name));
    const strays = listed.filter(({ name }) => !known.has(name));
    await Promise.all(strays.map((stray) => this.stopStray(backend, stray)));
  }

  private stopStray(backend: Backend, stray: ListedInstance): Promise<void> {
    this.deps.log.warn({ instance: stray.name }, 'Stopping an instance that is in no record');
    return backend.stop(stray, this.deps.closed);
  }
}
