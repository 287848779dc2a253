import type { BuildBrief } from '../../main/model/views/builds/build.ts';

/** The values that `setProgressBar` takes for no bar, and for an indeterminate one. */
const NONE = -1;
const UNKNOWN = 2;
/** A build that is overdue is still not done. */
const NEARLY_DONE = 0.99;

/** The share of the running builds' expected time that has passed. */
export function progressOf(running: readonly BuildBrief[], now: number): number {
  if (running.length === 0) return NONE;
  let [passed, expected] = [0, 0];
  for (const { startedAt, eta } of running) {
    if (eta === null) continue;
    const start = Date.parse(startedAt);
    const length = Date.parse(eta) - start;
    // The clock of a master on another machine may be ahead.
    passed += Math.max(0, Math.min(now - start, length));
    expected += length;
  }
  return expected > 0 ? Math.min(passed / expected, NEARLY_DONE) : UNKNOWN;
}
