import { keyOf, type Resource } from '../../model/resource.ts';
import type { Claim, ArbiterInput } from './claims.ts';
import { Ledger, type Obstacle } from './ledger.ts';
import { standInLine } from './places.ts';

/** `claim` waits for `resource`, which `holder` keeps until the next link's claim is served. */
export interface Link {
  readonly claim: Claim;
  readonly resource: Resource;
  readonly holder: number;
}

export interface Deadlock {
  readonly victim: Claim;
  readonly cycle: readonly Link[];
}

interface DeadlockFree {
  /** The queue, without the victims. */
  readonly order: Claim[];
  /** Maps a claim to the other claims whose reservations it may go ahead of. */
  readonly passes: Map<Claim, ReadonlySet<Claim>>;
  readonly deadlocks: Deadlock[];
}

/** A claim that would still wait after every build that can finish has finished. */
interface Stuck {
  readonly claim: Claim;
  readonly obstacles: Obstacle[][];
  /** The builds that cannot finish before the claim is served. */
  readonly family: number[];
}

/** The builds that keep a stuck claim waiting, each with the stuck claims that it waits for in turn. */
type Blockers = (stuck: Stuck) => (Link & { next: Stuck[] })[];

/**
 * Puts the claims in queue order, and makes sure that every wait can end. A later claim may go first if the earliest
 * stuck claim is waiting for it, which would otherwise be a deadlock. It goes ahead of stuck claims only. Where that
 * does not help, the youngest claim of the cycle fails. Each turn of the loop settles at least one claim, so the loop ends.
 */
export function breakDeadlocks(input: ArbiterInput): DeadlockFree {
  const order = input.claims.toSorted((a, b) => a.rank - b.rank);
  const passes = new Map<Claim, ReadonlySet<Claim>>();
  const deadlocks: Deadlock[] = [];
  let waiting = order.filter(({ options }) => options.length > 0);

  for (;;) {
    const stuck = findStuck(input, waiting);
    const [first] = stuck;
    if (!first) return { order, passes, deadlocks };
    const blockersOf = indexBlockers(input, stuck);
    const involved = dependenciesOf(first, blockersOf);
    const claimsBut = (settled: (each: Stuck) => boolean): Claim[] =>
      stuck.filter((each) => !settled(each)).map(({ claim }) => claim);

    const passer = involved.find(isOnlyQueued);
    const awaitingWorker = involved.find(({ claim }) => claim.hasAbsentWorker);
    if (passer) {
      // A parent needs all its children, so they are settled together.
      const passers = new Set(
        stuck.filter((it) => it.claim.blocks === passer.claim.blocks && isOnlyQueued(it)),
      );
      waiting = claimsBut((each) => passers.has(each));
      const passed = new Set(waiting);
      for (const { claim } of passers) passes.set(claim, passed);
    } else if (awaitingWorker) {
      waiting = claimsBut((each) => each === awaitingWorker);
    } else {
      const cycle = findCycle(first, blockersOf);
      const victim = cycle.map(({ claim }) => claim).reduce((a, b) => (b.rank >= a.rank ? b : a));
      deadlocks.push({ victim, cycle });
      order.splice(order.indexOf(victim), 1);
      waiting = claimsBut(({ claim }) => claim === victim);
    }
  }
}

/**
 * Finds the stuck claims by simulation: every build that waits for nothing finishes and frees what it holds, until
 * no further claim can be served.
 */
function findStuck(input: ArbiterInput, claims: readonly Claim[]): Stuck[] {
  for (let waiting = claims; ;) {
    const blocked = new Set(waiting.flatMap((claim) => familyOf(input, claim)));
    if (blocked.size === 0) return [];
    const kept = input.held.filter(({ build }) => blocked.has(build));
    const ledger = new Ledger((resource) => input.limitOf(resource), kept);

    const stuck = waiting.flatMap((claim) => {
      if (claim.options.some(({ shares }) => ledger.obstacles(shares).length === 0)) return [];
      const obstacles = claim.options.map(({ shares }) => ledger.obstacles(shares));
      standInLine(ledger, claim, obstacles, input.places.get(claim.id));
      return [{ claim, obstacles, family: familyOf(input, claim) }];
    });
    if (stuck.length === waiting.length) return stuck;
    waiting = stuck.map(({ claim }) => claim);
  }
}

function familyOf({ parents }: ArbiterInput, claim: Claim): number[] {
  const family: number[] = [];
  for (let build = claim.blocks ?? undefined; build !== undefined; build = parents.get(build))
    family.push(build);
  return family;
}

function isOnlyQueued({ obstacles }: Stuck): boolean {
  return obstacles.some((each) => each.every(({ behind }) => behind));
}

function indexBlockers({ held }: ArbiterInput, stuck: readonly Stuck[]): Blockers {
  const ties = stuck.flatMap((each) => each.family.map((build) => ({ build, each })));
  const tiesOf = Map.groupBy(ties, ({ build }) => build);
  const holdings = held.flatMap(({ build, shares }) => {
    const next = tiesOf.get(build)?.map(({ each }) => each);
    return next ? shares.map(({ resource }) => ({ resource, holder: build, next })) : [];
  });
  const byResource = Map.groupBy(holdings, ({ resource }) => keyOf(resource));
  return ({ claim, obstacles }) =>
    obstacles
      .flat()
      .flatMap(({ resource, behind }) => (behind ? [] : (byResource.get(keyOf(resource)) ?? [])))
      .map((holding) => ({ ...holding, claim }));
}

/** A stuck claim and the stuck claims that it depends on, nearest first. */
function dependenciesOf(first: Stuck, blockersOf: Blockers): Stuck[] {
  const found = new Set([first]);
  const holders = new Set<number>();
  for (const each of found) {
    for (const { holder, next } of blockersOf(each)) {
      if (!holders.has(holder)) next.forEach((dependency) => found.add(dependency));
      holders.add(holder);
    }
  }
  return [...found];
}

/**
 * Follows the waits from a stuck claim until one repeats. When no claim can go ahead, each waits for a build that
 * is itself waiting, so there must be a cycle.
 */
function findCycle(first: Stuck, blockersOf: Blockers): Link[] {
  const path: Link[] = [];
  for (let link = blockersOf(first)[0]; link; link = link.next.slice(0, 1).flatMap(blockersOf)[0]) {
    const { claim, resource, holder } = link;
    const start = path.findIndex((earlier) => earlier.claim === claim);
    if (start >= 0) return path.slice(start);
    path.push({ claim, resource, holder });
  }
  throw new Error('A stuck claim waits for no build.');
}
