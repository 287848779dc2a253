import prettyMs from 'pretty-ms';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const day = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' });
const moment = new Intl.DateTimeFormat(undefined, {
  dateStyle: 'medium',
  timeStyle: 'medium',
  hourCycle: 'h23',
});

/** A duration in its largest unit alone, such as "3m". */
function inLargestUnit(ms: number): string {
  return prettyMs(ms, { compact: true });
}

/** Such as "12s" or "3m 20s". */
export function formatDuration(ms: number): string {
  if (ms < SECOND) return '0s';
  // At most two neighbouring units are shown, so 1h 0m 5s reads "1h" and not "1h 5s".
  const step = ms < HOUR ? SECOND : ms < DAY ? MINUTE : HOUR;
  return prettyMs(ms - (ms % step), { hideYear: true });
}

/** A duration that has ended, where fractions of a second are worth showing. */
export function formatFinalDuration(ms: number): string {
  if (ms < 100) return `${Math.max(ms, 0)}ms`;
  return ms < 10 * SECOND ? `${(Math.floor(ms / 100) / 10).toFixed(1)}s` : formatDuration(ms);
}

/** Such as "5m ago" or "in 2h 10m". */
export function formatRelative(time: number, now: number): string {
  // The clocks of the page and the master differ a little, which must not put the past in the future.
  if (time - now > 2 * SECOND) return `in ${formatDuration(time - now)}`;
  return now - time < 10 * SECOND ? 'just now' : `${inLargestUnit(now - time)} ago`;
}

export function formatClock(time: number): string {
  return clock.format(time);
}

export function formatDay(time: number): string {
  return day.format(time);
}

export function formatMoment(time: number): string {
  return moment.format(time);
}

/** Such as "~3m 20s left". */
export function formatRemaining(ms: number): string {
  if (ms >= SECOND) return `~${formatDuration(ms)} left`;
  return ms > -10 * SECOND ? 'ending' : `${inLargestUnit(-ms)} over`;
}
