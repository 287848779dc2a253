import { toTime } from '../model/views/fields.ts';
import type { BusyView } from '../model/views/workers/worker-use.ts';
import type { Activity, WorkerTime } from '../store/builds/activity.ts';

const DAY_MS = 86_400_000;
const PERIODS = 24;
const MAX_BUILDS = 10_000;

/** How busy each worker has been over the last day, from one bounded query for the whole farm. */
export function busyTimes(
  activity: Pick<Activity, 'workerTimes'>,
  now: number,
): (worker: string) => BusyView {
  const { since, times } = activity.workerTimes(now - DAY_MS, MAX_BUILDS);
  const byWorker = Map.groupBy(times, ({ worker }) => worker);
  return (worker) => busyTime(byWorker.get(worker) ?? [], since, now);
}

/** Builds that overlap count once, so a share is never above 1. */
export function busyTime(times: readonly Omit<WorkerTime, 'worker'>[], since: number, now: number): BusyView {
  const length = Math.max(now - since, 1) / PERIODS;
  const shares = Array<number>(PERIODS).fill(0);
  // Times are counted in periods from here on.
  let reached = 0;
  for (const { startedAt, finishedAt } of times.toSorted((a, b) => a.startedAt - b.startedAt)) {
    const from = Math.max((startedAt - since) / length, reached);
    const until = Math.min(((finishedAt ?? now) - since) / length, PERIODS);
    if (until <= from) continue;
    for (let period = Math.floor(from); period < until; period++)
      shares[period] = (shares[period] ?? 0) + Math.min(until, period + 1) - Math.max(from, period);
    reached = until;
  }
  // Rounded up, so that a short build is not taken for none.
  const rounded = (share: number): number => Math.min(Math.ceil(Math.fround(share * 1000)) / 1000, 1);
  return {
    since: toTime(since),
    share: rounded(shares.reduce((sum, share) => sum + share) / PERIODS),
    builds: new Set(times.map(({ build }) => build)).size,
    periods: shares.map(rounded),
  };
}
