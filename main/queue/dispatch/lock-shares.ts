import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { type Farm, limitOf, type LockDefinition, type LockUse, type Properties } from '../../model/farm.ts';
import { workerOf } from '../../model/machine-name.ts';
import type { ResourceShare, Resource } from '../../model/resource.ts';
import { fill, hasPlaceholders } from '../../model/template.ts';

/** What a list of locks asks for on one worker. It throws for a list that could never be served. */
export function lockShares(
  farm: Farm,
  uses: readonly LockUse[],
  worker: string,
  properties: Properties,
): ResourceShare[] {
  const shares = new Map<string, ResourceShare>();
  for (const use of uses) {
    const name = fill(use.lock, properties);
    const lock = farm.locks.get(name);
    const wanted = name === '' ? 0 : countOf(use, properties);
    // A lock use with no template was checked when its build began. A reload since then must not fail that build.
    if (wanted === 0 || (!lock && !hasPlaceholders(use.lock))) continue;
    if (!lock)
      throw new UserError('invalid', `The locks cannot be taken: ${noSuch('lock', name, farm.locks.keys())}`);
    const count = isFixed(use) ? Math.min(wanted, limitOf(lock, worker)) : wanted;

    const earlier = shares.get(name);
    const mode = earlier?.mode === 'exclusive' ? earlier.mode : use.mode;
    const total = mode === 'exclusive' ? 1 : count + (earlier?.count ?? 0);
    if (total > limitOf(lock, worker)) {
      const limit = `whose limit on ${worker} is ${limitOf(lock, worker)}`;
      throw new UserError(
        'invalid',
        `A count of ${total} can never fit the lock ${name}, ${limit}. Lower the count.`,
      );
    }
    shares.set(name, { resource: resourceOf(lock, worker), mode, count: total });
  }
  return [...shares.values()];
}

/** Whether a use of a lock is the same whatever the build's properties are. */
export function isFixed({ lock, count }: LockUse): boolean {
  return typeof count === 'number' && !hasPlaceholders(lock);
}

/** Restates a held share under its lock's current scope, which a reload may have changed while the lock was held. */
export function inPresentScope(farm: Farm, share: ResourceShare, worker: string): ResourceShare {
  const lock = share.resource.kind === 'lock' && farm.locks.get(share.resource.name);
  return lock ? { ...share, resource: resourceOf(lock, worker) } : share;
}

function resourceOf({ name, scope }: LockDefinition, worker: string): Resource {
  return { kind: 'lock', name, worker: scope === 'worker' ? worker : null };
}

function countOf({ lock, count }: LockUse, properties: Properties): number {
  if (typeof count === 'number') return count;
  const filled = fill(count, properties);
  if (/^\d{1,9}$/.test(filled)) return Number(filled);
  throw new UserError(
    'invalid',
    `The count for the lock ${fill(lock, properties)} is ${JSON.stringify(filled)}. Make it a whole number.`,
  );
}

export function oneOf(resource: Resource): ResourceShare {
  return { resource, mode: 'counting', count: 1 };
}

/** Limits always come from the configuration in use, so a reload applies to a lock that is held. */
export function limitIn(farm: Farm, resource: Resource): number {
  if (resource.kind === 'slot')
    return farm.workers.get(workerOf(resource.worker))?.maxBuilds ?? Number.MAX_SAFE_INTEGER;
  const lock = resource.kind === 'lock' ? farm.locks.get(resource.name) : undefined;
  return lock ? limitOf(lock, resource.worker) : 1;
}
