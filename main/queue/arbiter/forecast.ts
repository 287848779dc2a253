import type { ResourceShare } from '../../model/resource.ts';
import type { Decision } from './arbitrate.ts';
import type { Claim, Option, ArbiterInput } from './claims.ts';
import { Ledger, type Obstacle } from './ledger.ts';
import { standInLine } from './places.ts';

export interface Forecast {
  /** For each on-demand worker, how many additional instances would each get a build now. */
  readonly demand: ReadonlyMap<string, number>;
  /** The locks that would keep a claim waiting even on a new instance. */
  readonly obstacles: ReadonlyMap<Claim, readonly Obstacle[]>;
}

/**
 * Continues a round as if every instance that could be started were online, and fills each instance before it takes the
 * next. Nothing is really taken, so a claim that waits for an instance blocks nobody.
 */
export function forecast(
  input: ArbiterInput,
  { grants, waits, places }: Decision,
  headroomOf: (worker: string) => number,
): Forecast {
  const demand = new Map<string, number>();
  const obstacles = new Map<Claim, readonly Obstacle[]>();
  if (!waits.some(({ claim }) => claim.onNewInstances?.length)) return { demand, obstacles };

  const ledger = new Ledger((resource) => input.limitOf(resource), input.held);
  for (const { option } of grants) ledger.take(option.shares);
  // The requests of a builder share their options, so an instance that had no room for one request is not tried for
  // the next.
  const firstWithRoom = new Map<Option, number>();

  function serve(claim: Claim, onNewInstance: Option): boolean {
    const { worker } = onNewInstance;
    const headroom = headroomOf(worker);
    for (let index = firstWithRoom.get(onNewInstance) ?? 0; index < headroom; index++) {
      firstWithRoom.set(onNewInstance, index);
      const shares = onNewInstance.shares.map((share) => movedTo(`${worker}/new ${index}`, share));
      // A claim that a running build waits for may go ahead of reservations, as it may in the arbiter.
      const inTheWay = ledger.obstacles(shares).filter(({ behind }) => !behind || claim.blocks === null);
      if (inTheWay.length === 0) {
        ledger.take(shares);
        demand.set(worker, Math.max(demand.get(worker) ?? 0, index + 1));
        return true;
      }
      const everywhere = inTheWay.filter(({ resource }) => resource.worker === null);
      if (everywhere.length > 0) {
        obstacles.set(claim, everywhere);
        break;
      }
    }
    return false;
  }

  for (const { claim, obstacles: present } of waits) {
    // The claim has a machine already, and waits only for a lock of the whole farm.
    const locks = present.find((each) => each.every(({ resource }) => resource.worker === null));
    if (locks) obstacles.set(claim, locks);
    if (locks ?? !claim.onNewInstances?.some((onNewInstance) => serve(claim, onNewInstance)))
      standInLine(ledger, claim, present, places.get(claim.id));
  }
  return { demand, obstacles };
}

function movedTo(worker: string, share: ResourceShare): ResourceShare {
  return share.resource.worker === null ? share : { ...share, resource: { ...share.resource, worker } };
}
