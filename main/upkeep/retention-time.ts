/** What the clock said at earlier cleanings. */
export interface ClockReadings {
  /** The time from which ages are measured. */
  readonly trusted: number;
  /** Where the clock has jumped to, while that is in doubt. */
  readonly jumpedTo?: number;
}

const DAY_MS = 86_400_000;
/** Cleanings are minutes apart, so a longer gap is a machine that was off, or a clock that is wrong. */
const LONGEST_GAP_MS = 2 * DAY_MS;

/** Believes a jump ahead only once it has lasted a day, since a wrong clock would make all history look old. */
export function readClock(earlier: ClockReadings | undefined, now: number): ClockReadings {
  if (!earlier || now - earlier.trusted <= LONGEST_GAP_MS) return { trusted: now };
  const { trusted, jumpedTo = now } = earlier;
  if (now - jumpedTo >= DAY_MS) return readClock({ trusted: jumpedTo }, now);
  return { trusted, jumpedTo: Math.min(jumpedTo, now) };
}
