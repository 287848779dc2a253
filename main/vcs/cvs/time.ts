import { UserError } from '../../errors/user-error.ts';
import type { Wanted } from '../../sdk/repository.ts';

/**
 * The latest second that can get no more commits. It has every finished commit, since cvs waits for the end of a
 * commit's second.
 */
export function lastWholeSecond(ms: number): number {
  return Math.floor(ms / 1000) - 1;
}

export function dateOf(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(/T(.{8}).*/, ' $1 UTC');
}

/** The time to build. All times are in seconds since 1970. */
export function timeToBuild({ revision, lastChange }: Wanted, now: number, checkoutDelay?: number): number {
  if (lastChange) {
    // A change from a hook or a mail may have no revision, or that of one file.
    const changed = /^\d{10}$/.test(revision ?? '') ? Number(revision) : lastChange.committedAt / 1000;
    const delayed = changed + (checkoutDelay ?? lastChange.quietSeconds / 2);
    // A time in the future would give different files to each builder that checks out before it.
    return Math.floor(Math.max(changed, Math.min(delayed, now)));
  }
  if (revision === null) return now;
  if (/^\d{1,10}$/.test(revision)) return Number(revision);
  const parsed = /^\d{4}-\d\d-\d\d/.test(revision) ? Date.parse(revision) : NaN;
  if (parsed >= 0) return Math.floor(parsed / 1000);
  const forms = 'Give seconds since 1970, a time such as 2026-03-01T12:00Z, or a tag.';
  throw new UserError('missing', `"${revision}" is no revision of CVS. ${forms}`);
}
