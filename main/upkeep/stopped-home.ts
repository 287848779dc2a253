import { UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import { type HomeLock, tryLock } from '../store/database/home-lock.ts';

/** Locks a home whose files are about to be replaced, so that no master starts meanwhile. Throws if one is running. */
export function lockStoppedHome(home: Home): HomeLock {
  const lock = tryLock(home.lock);
  if (lock) return lock;
  throw new UserError('conflict', `A master is running in ${home.folder}. End it with "headrace stop".`);
}
