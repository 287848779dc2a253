import type { Clock } from '../concurrency/clock.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import type { Mute } from '../store/problems/mutes.ts';
import type { Store } from '../store/store.ts';

export interface MutingDeps {
  readonly store: Pick<Store, 'mutes'>;
  readonly clock: Clock;
  readonly farm: () => Farm;
}

interface MuteRequest extends Omit<Mute, 'id' | 'until'> {
  /** An ISO time, or a date, which means the end of that day on the master. */
  readonly until: string;
}

const MAX_MUTES = 10_000;

export function muteTest({ store, clock, farm }: MutingDeps, request: MuteRequest): Mute {
  const now = clock.now();
  const until = Date.parse(request.until.includes('T') ? request.until : `${request.until}T23:59:59.999`);
  if (until <= now) throw new UserError('invalid', `${request.until} has passed. Give a later end date.`);
  if (store.mutes.inForce(now).length >= MAX_MUTES)
    throw new UserError('conflict', `At most ${MAX_MUTES} tests can be muted. Unmute some first.`);
  const { builders } = farm();
  if (request.builder !== null && !builders.has(request.builder))
    throw missingEntry('builder', request.builder, builders.keys());
  return store.mutes.add({ ...request, until }, now);
}

export function unmuteTest({ store }: MutingDeps, mute: number): void {
  if (!store.mutes.remove(mute)) throw new UserError('missing', `There is no mute ${mute}.`);
}
