import type { BuilderDefinition } from '../../model/farm.ts';
import { folderKey } from '../../model/resource.ts';
import type { ArbiterInput } from '../arbiter/claims.ts';
import { type Batch, byPlace } from '../merge.ts';
import type { Lane } from './lane.ts';
import { limitIn } from './lock-shares.ts';
import type { QueueSnapshot } from './snapshot.ts';

/**
 * The lanes that the arbiter must see to reach the same decision as it would from all of them. This keeps a round
 * quick when thousands of builders are waiting. From each pool it takes enough lanes to fill every slot, one more
 * for each folder that may be held or reserved, and one that is sure to wait for a slot, as all behind it will.
 */
export function frontLanes(
  snapshot: QueueSnapshot,
  lanes: Iterable<Lane>,
  places: ArbiterInput['places'],
): Lane[] {
  const busyFolders = snapshot.holdings.length + [...places.values()].flat().length;
  return [...Map.groupBy(lanes, ({ pool }) => pool).values()].flatMap((pool) => {
    if (pool.length <= busyFolders + 1) return pool;
    const folders = new Set<string>();
    let wanted: number | undefined;
    const last = pool
      .sort((a, b) => byPlace(firstOf(a), firstOf(b)))
      .findIndex((lane) => {
        const { builder } = firstOf(lane);
        wanted ??= slotsOf(snapshot, builder) + busyFolders;
        if (snapshot.pauseOfBuilder(builder.name) === undefined) folders.add(folderKey(builder.builddir));
        return folders.size > wanted;
      });
    return last < 0 ? pool : pool.slice(0, last + 1);
  });
}

/** The backlog keeps no empty lane. */
function firstOf({ batches }: Lane): Batch {
  return batches[0] as Batch;
}

/** The most builds that a builder's workers could run at once, with every instance that they could start. */
function slotsOf(snapshot: QueueSnapshot, { workers }: BuilderDefinition): number {
  return workers.reduce((sum, worker) => {
    const machines = snapshot.machinesOf(worker).length + (snapshot.capacityOf(worker)?.headroom ?? 0);
    return sum + machines * limitIn(snapshot.farm, { kind: 'slot', worker });
  }, 0);
}
