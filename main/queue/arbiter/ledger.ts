import { folderKey, type ResourceShare, type Resource } from '../../model/resource.ts';
import type { Claim, Held } from './claims.ts';

/** Why a share of a resource cannot be taken now. */
export interface Obstacle {
  readonly resource: Resource;
  /** The first claim in line, if only reservations are in the way. Otherwise the holders leave no room. */
  readonly behind?: Claim;
}

interface Account {
  readonly limit: number;
  held: number;
  reserved: number;
  /** How much each claim has reserved, in queue order. */
  readonly places: Map<Claim, number>;
}

/** How much of each resource is held, and how much is promised to claims that wait. */
export class Ledger {
  // The accounts are nested by kind, worker and name. With a long queue, building a string key for each look-up
  // would take most of a round.
  private readonly accounts: Record<Resource['kind'], Map<string | null, Map<string | number, Account>>> = {
    lock: new Map(),
    slot: new Map(),
    loan: new Map(),
    folder: new Map(),
  };

  constructor(
    private readonly limitOf: (resource: Resource) => number,
    held: readonly Held[],
  ) {
    for (const { shares } of held) this.take(shares);
  }

  take(shares: readonly ResourceShare[]): void {
    for (const share of shares) this.account(share.resource).held += weightOf(share);
  }

  /** A claim will take only one of its options, so it reserves the most that any of them needs. */
  reserve(claim: Claim, share: ResourceShare): void {
    const account = this.account(share.resource);
    const before = account.places.get(claim) ?? 0;
    if (weightOf(share) <= before) return;
    account.reserved += weightOf(share) - before;
    account.places.set(claim, weightOf(share));
  }

  /** What keeps these resources from being taken. The reservations of the claims in `passed` do not count. */
  obstacles(shares: readonly ResourceShare[], passed?: ReadonlySet<Claim>): Obstacle[] {
    const obstacles: Obstacle[] = [];
    for (const { resource, mode, count } of shares) {
      const account = this.find(resource);
      if (!account) continue;
      const { held, reserved, places } = passed ? without(account, passed) : account;
      const room = mode === 'exclusive' ? 0 : account.limit - count;
      if (held > room) obstacles.push({ resource });
      else if (held + reserved > room) obstacles.push({ resource, behind: places.keys().next().value });
    }
    return obstacles;
  }

  buildsOn(worker: string): number {
    return this.find({ kind: 'slot', worker })?.held ?? 0;
  }

  private find(resource: Resource): Account | undefined {
    return this.accounts[resource.kind].get(resource.worker)?.get(nameOf(resource));
  }

  private account(resource: Resource): Account {
    const known = this.find(resource);
    if (known) return known;
    const account = { limit: this.limitOf(resource), held: 0, reserved: 0, places: new Map<Claim, number>() };
    const ofKind = this.accounts[resource.kind];
    const onWorker = ofKind.get(resource.worker) ?? new Map<string | number, Account>();
    ofKind.set(resource.worker, onWorker.set(nameOf(resource), account));
    return account;
  }
}

function nameOf(resource: Resource): string | number {
  if (resource.kind === 'lock') return resource.name;
  if (resource.kind === 'folder') return folderKey(resource.builddir);
  return resource.kind === 'loan' ? resource.lender : '';
}

function without(account: Account, passed: ReadonlySet<Claim>): Account {
  const places = new Map<Claim, number>();
  let reserved = 0;
  account.places.forEach((weight, claim) => {
    if (passed.has(claim)) return;
    places.set(claim, weight);
    reserved += weight;
  });
  return { ...account, reserved, places };
}

// An exclusive share weighs Infinity, so that it leaves no room however far a reload raises the limit.
function weightOf({ mode, count }: ResourceShare): number {
  return mode === 'exclusive' ? Infinity : count;
}
