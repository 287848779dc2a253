import prettyMs from 'pretty-ms';

const HOUR_MS = 3_600_000;

/** A duration in at most two units, such as `250ms`, `2.5s`, `1m 30s` or `2h`. */
export function inWords(ms: number): string {
  return prettyMs(Math.round(ms), {
    unitCount: 2,
    secondsDecimalDigits: ms < 10_000 ? 1 : 0,
    hideSeconds: ms >= HOUR_MS,
    hideYear: true,
  });
}

/** A duration that is rounded to whole seconds, and is at least `1s`, as for "5s ago". */
export function roundedInWords(ms: number): string {
  return inWords(Math.max(Math.round(ms / 1000), 1) * 1000);
}
