import { Deferral, Rejection } from '../sdk/reporter.ts';

const FIRST_WAIT_MS = 1000;
const LONGEST_BACK_OFF_MS = 5 * 60_000;
const LONGEST_DEFERRAL_MS = 60 * 60_000;
/** Outlasts a long weekend without a network. */
const MAX_AGE_MS = 5 * 86_400_000;

/** How long to wait after a failed attempt, or null to give the report up. */
export function waitAfter(error: unknown, attempt: number, ageMs: number): number | null {
  if (error instanceof Rejection || ageMs > MAX_AGE_MS) return null;
  return Math.max(
    backOff(attempt),
    error instanceof Deferral ? Math.min(error.waitMs, LONGEST_DEFERRAL_MS) : 0,
  );
}

export function backOff(attempt: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** (attempt - 1), LONGEST_BACK_OFF_MS);
}
