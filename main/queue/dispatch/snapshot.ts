import type { Logger } from 'pino';
import type { Clock } from '../../concurrency/clock.ts';
import type { Farm } from '../../model/farm.ts';
import { workerOf } from '../../model/machine-name.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Capacity } from '../../sdk/on-demand.ts';
import type { BuildListener } from '../../sdk/reporter.ts';
import type { Holding } from '../../store/queue/holdings.ts';
import type { Store } from '../../store/store.ts';
import type { HeldLocks } from '../held-locks.ts';
import type { Pauses } from '../pauses.ts';
import type { Queue } from '../queue.ts';
import type { Fits } from '../unservable.ts';
import { inPresentScope } from './lock-shares.ts';

export interface DispatchDeps {
  readonly store: Pick<
    Store,
    'requests' | 'definitions' | 'buildsets' | 'builds' | 'steps' | 'splits' | 'workFolders' | 'replayable'
  >;
  readonly clock: Clock;
  readonly log: Logger;
  readonly queue: Pick<Queue, 'servedBy' | 'assign' | 'cancelMoreOrphans'>;
  readonly pauses: Pauses;
  readonly heldLocks: HeldLocks;
  readonly listener: Pick<BuildListener, 'onStarted'>;
  readonly fits: Fits;
  configuration(): Configuration;
  /** Why a machine cannot take a build now, such as "offline". Undefined if it can. */
  unavailability(machine: string): string | undefined;
  readonly isOnline: (worker: string) => boolean;
  /** The instances of an on-demand worker. Undefined for any other worker. */
  capacityOf(worker: string): Capacity | undefined;
}

/** What the queue looks like at one moment. */
export interface QueueSnapshot {
  readonly farm: Farm;
  readonly fits: Fits;
  readonly holdings: readonly Holding[];
  /** For each build set that a trigger step waits for, that step's build. */
  readonly waitingParents: ReadonlyMap<number, number>;
  /** For each running build that a trigger step waits for, that step's build. */
  readonly parents: ReadonlyMap<number, number>;
  /** Why a builder's requests may not start at all. */
  pauseOfBuilder(builder: string): string | undefined;
  /** The online instances of an on-demand worker, or else the worker itself. */
  machinesOf(worker: string): readonly string[];
  capacityOf(worker: string): Capacity | undefined;
  /** Why the user keeps builds off a worker. */
  pauseOfWorker(worker: string): string | undefined;
  /** Why a machine takes no builds. */
  absenceOf(machine: string): string | undefined;
  /** A machine that takes no new builds may still be online, to finish its running builds. */
  readonly isOnline: (worker: string) => boolean;
}

export function takeSnapshot(deps: DispatchDeps): QueueSnapshot {
  const { store, pauses, heldLocks, isOnline, fits } = deps;
  const { farm } = deps.configuration();
  const waitingParents = new Map(store.buildsets.awaited().map(({ buildset, parent }) => [buildset, parent]));
  const children = waitingParents.size > 0 ? store.builds.running() : [];
  const capacities = new Map([...farm.workers.keys()].map((name) => [name, deps.capacityOf(name)]));
  const pauseOfWorker = (worker: string): string | undefined => {
    const pause = pauses.ofWorker(worker);
    return pause ? `worker ${worker} is ${pause}` : undefined;
  };
  return {
    farm,
    fits,
    isOnline,
    pauseOfWorker,
    capacityOf: (worker) => capacities.get(worker),
    machinesOf: (worker) => capacities.get(worker)?.machines ?? [worker],
    holdings: heldLocks.all().map((holding) => ({
      ...holding,
      shares: holding.shares.map((share) => inPresentScope(farm, share, holding.worker)),
    })),
    waitingParents,
    parents: new Map(
      children.flatMap(({ id, buildset }) => {
        const parent = waitingParents.get(buildset);
        return parent === undefined ? [] : [[id, parent]];
      }),
    ),
    pauseOfBuilder(builder) {
      if (pauses.isFarmPaused()) return 'the farm is paused';
      return pauses.isBuilderPaused(builder) ? `builder ${builder} is paused` : undefined;
    },
    absenceOf: (machine) => {
      const state = deps.unavailability(machine);
      return pauseOfWorker(workerOf(machine)) ?? (state && `worker ${machine} is ${state}`);
    },
  };
}
