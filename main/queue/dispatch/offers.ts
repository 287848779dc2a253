import { messageOf } from '../../errors/user-error.ts';
import type { BuilderDefinition } from '../../model/farm.ts';
import { workerOf } from '../../model/machine-name.ts';
import { policyOf } from '../../model/policy.ts';
import type { ResourceShare } from '../../model/resource.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import type { Claim, Option } from '../arbiter/claims.ts';
import type { Batch } from '../merge.ts';
import { whyUnservable } from '../unservable.ts';
import { isFixed, lockShares, oneOf } from './lock-shares.ts';
import { startingProperties } from './properties.ts';
import type { QueueSnapshot } from './snapshot.ts';

/** The ways in which a batch could start, or else why it never can. */
type Offer = Pick<Claim, 'options' | 'onNewInstances' | 'hasAbsentWorker'> & { readonly error?: string };

/** The machines on which a batch may start. */
interface UsableMachines {
  readonly machines: readonly string[];
  /** The on-demand workers that may get more machines. */
  readonly growing: readonly string[];
  readonly hasAbsentWorker: boolean;
}

interface Known {
  /** What the offer depends on, besides the builder and the request. */
  readonly basis: string;
  readonly offer: Offer;
}

/** Works out offers, and keeps them from round to round, since a long queue has thousands of options. */
export class Offers {
  /** A reload makes new builder definitions, and so empties this cache. */
  private readonly known = new WeakMap<BuilderDefinition, WeakMap<object, Known>>();

  for(snapshot: QueueSnapshot, batch: Batch, parent: number | null): Offer {
    const { builder, lead, members } = batch;
    const unservable = whyUnservable(builder, snapshot.fits);
    if (unservable !== null) {
      // The request waits for a suitable worker to be added. It fails instead if a parent build would hold a worker
      // meanwhile.
      const error = parent === null ? undefined : `This build cannot start: ${unservable}.`;
      return { options: [], hasAbsentWorker: true, error };
    }
    const pool = poolOf(snapshot, batch);
    if (pool.length === 0) return { options: [], hasAbsentWorker: false, error: noPlaceFor(builder) };
    const usable = usableMachines(snapshot, builder, pool, parent !== null);
    if (parent !== null) return offerFor(snapshot, batch, usable, parent);

    const ofBuilder = this.known.get(builder) ?? new WeakMap<object, Known>();
    this.known.set(builder, ofBuilder);
    const [subject, size] = builder.locks.every(isFixed) ? [builder, 0] : [lead, members.length];
    const basis = [size, pool.length, usable.hasAbsentWorker, usable.machines, usable.growing].join(':');
    const earlier = ofBuilder.get(subject);
    if (earlier?.basis === basis) return earlier.offer;
    const offer = offerFor(snapshot, batch, usable, null);
    ofBuilder.set(subject, { basis, offer });
    return offer;
  }
}

function offerFor(
  snapshot: QueueSnapshot,
  batch: Batch,
  usable: UsableMachines,
  parent: number | null,
): Offer {
  const errors = new Map<string, string>();
  const optionsOrError = (machine: string, lender: number | null): Option[] => {
    try {
      return optionsOn(snapshot, batch, machine, lender);
    } catch (error) {
      errors.set(workerOf(machine), messageOf(error));
      return [];
    }
  };
  const options = usable.machines.flatMap((machine) => optionsOrError(machine, parent));
  const onNewInstances = usable.growing.flatMap((worker) => optionsOrError(worker, null));
  const [error] = errors.size === poolOf(snapshot, batch).length ? errors.values() : [];
  return { options, onNewInstances, hasAbsentWorker: usable.hasAbsentWorker, error };
}

function poolOf({ farm, fits }: QueueSnapshot, { builder, lead }: Batch): readonly string[] {
  const workers = builder.workers.filter((worker) => fits(worker, builder.requires));
  if (!policyOf(lead.buildset).isConfined) return workers;
  return workers.filter((worker) => farm.workers.get(worker)?.allowUntrusted);
}

function noPlaceFor({ name }: BuilderDefinition): string {
  return `This build is untrusted, and no worker of ${name} takes such builds. Add one that does, or set "allowUntrusted" on one.`;
}

/**
 * A child that its parent waits for may start even when paused or draining, since those let running builds finish, and
 * the parent cannot finish without it.
 */
function usableMachines(
  snapshot: QueueSnapshot,
  { name, requires }: BuilderDefinition,
  pool: readonly string[],
  isAwaited: boolean,
): UsableMachines {
  if (!isAwaited && snapshot.pauseOfBuilder(name) !== undefined)
    return { machines: [], growing: [], hasAbsentWorker: true };
  const all = pool
    .flatMap((worker) => snapshot.machinesOf(worker))
    .filter((machine) => snapshot.fits(machine, requires));
  const present = all.filter((machine) => snapshot.absenceOf(machine) === undefined);
  const machines = isAwaited && present.length === 0 ? all.filter(snapshot.isOnline) : present;
  const incomplete = pool.filter((worker) => snapshot.capacityOf(worker)?.isComplete === false);
  return {
    machines,
    growing: incomplete.filter((worker) => snapshot.pauseOfWorker(worker) === undefined),
    hasAbsentWorker: machines.length < all.length || incomplete.length > 0,
  };
}

function optionsOn(snapshot: QueueSnapshot, batch: Batch, worker: string, parent: number | null): Option[] {
  const { locks, builddir } = batch.builder;
  // The build has no number until it starts, and a lock for each number would guard nothing.
  const properties = locks.every(isFixed)
    ? {}
    : valuesOf(startingProperties(snapshot.farm, batch, worker, 0));
  const shares = [
    oneOf({ kind: 'folder', worker, builddir }),
    ...lockShares(snapshot.farm, locks, worker, properties),
  ];

  const slots: ResourceShare[] = [];
  for (let lender = parent ?? undefined; lender !== undefined; lender = snapshot.parents.get(lender)) {
    const isHere = snapshot.holdings.some((holding) => holding.build === lender && holding.worker === worker);
    if (isHere) slots.push(oneOf({ kind: 'loan', worker, lender }));
  }
  return [...slots, oneOf({ kind: 'slot', worker })].map((slot) => ({ worker, shares: [slot, ...shares] }));
}
