import type { Claim, Place } from './claims.ts';
import type { Ledger, Obstacle } from './ledger.ts';

/**
 * Puts a waiting claim in line, and returns its places. It gets in line for its locks once only locks are in its
 * way, and for its folder once a slot is free. It then keeps that place, or a claim for resources that are never
 * free together would starve. `obstacles` has a list for each option.
 */
export function standInLine(
  ledger: Ledger,
  claim: Claim,
  obstacles: readonly (readonly Obstacle[])[],
  earlier: readonly Place[] = [],
): Place[] {
  const places: Place[] = [];
  claim.options.forEach(({ worker, shares }, index) => {
    const inTheWay = obstacles[index] ?? [];
    const lacksSlot = inTheWay.some(({ resource }) => resource.kind === 'slot' || resource.kind === 'loan');
    const lacksFolder = inTheWay.some(({ resource }) => resource.kind === 'folder');
    const stand = (kind: Place['kind'], isEarned: boolean, reserves: boolean): void => {
      if (!isEarned && !earlier.some((place) => place.kind === kind && place.worker === worker)) return;
      places.push({ kind, worker });
      for (const share of shares) if (reserves && share.resource.kind === kind) ledger.reserve(claim, share);
    };
    stand('lock', !lacksSlot && !lacksFolder, true);
    // Children borrow their parents' slots, so they could take the folder each time before this claim gets a slot.
    // The folder is reserved only while a slot is lacking, so that a wait for a lock keeps nobody off a worker.
    stand('folder', !lacksSlot && lacksFolder, lacksSlot);
  });
  return places;
}
