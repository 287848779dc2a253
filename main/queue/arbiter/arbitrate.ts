import type { Claim, Option, Place, ArbiterInput } from './claims.ts';
import { type Deadlock, breakDeadlocks } from './deadlock.ts';
import { Ledger, type Obstacle } from './ledger.ts';
import { standInLine } from './places.ts';

export interface Grant {
  readonly claim: Claim;
  readonly option: Option;
}

export interface Wait {
  readonly claim: Claim;
  /** For each option, what is in its way. */
  readonly obstacles: readonly (readonly Obstacle[])[];
}

export interface Decision {
  readonly grants: readonly Grant[];
  /** The claims that must wait, in queue order. */
  readonly waits: readonly Wait[];
  /** Claims to refuse, because they could never be served. */
  readonly deadlocks: readonly Deadlock[];
  readonly places: ArbiterInput['places'];
}

/**
 * Decides who may go now. A claim takes all its resources or none. A claim that must wait reserves its
 * locks, and a later claim goes first only if it fits beside every earlier reservation, so none starves.
 */
export function arbitrate(input: ArbiterInput): Decision {
  const { order, passes, deadlocks } = breakDeadlocks(input);
  const ledger = new Ledger((resource) => input.limitOf(resource), input.held);
  const grants: Grant[] = [];
  const waits: Wait[] = [];
  const places = new Map<string, Place[]>();

  for (const claim of order) {
    const obstacles = claim.options.map(({ shares }) => ledger.obstacles(shares, passes.get(claim)));
    const [option] = claim.options
      .filter((_, index) => obstacles[index]?.length === 0)
      .sort((a, b) => ledger.buildsOn(a.worker) - ledger.buildsOn(b.worker));
    if (option) {
      ledger.take(option.shares);
      grants.push({ claim, option });
    } else {
      waits.push({ claim, obstacles });
      places.set(claim.id, standInLine(ledger, claim, obstacles, input.places.get(claim.id)));
    }
  }
  return { grants, waits, deadlocks, places };
}
