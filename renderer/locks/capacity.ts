import type { LockView } from '../../main/model/views/starting/queue.ts';

export interface Capacity {
  /** Null for a lock of the whole farm. */
  worker: string | null;
  used: number;
  limit: number;
}

/** How full a lock is: one entry for a farm-wide lock, else one for each worker that uses it or has its own limit. */
export function capacitiesOf(lock: LockView): Capacity[] {
  const limits = new Map(Object.entries(lock.maxCountForWorker));

  function capacityOn(worker: string | null): Capacity {
    // An instance, such as `cluster/2`, has the limit of its worker.
    const limit = limits.get(worker?.split('/')[0] ?? '') ?? lock.maxCount;
    const holders = lock.holders.filter((holder) => worker === null || holder.worker === worker);
    const used = holders.reduce((sum, { mode, count }) => sum + (mode === 'exclusive' ? limit : count), 0);
    return { worker, used, limit };
  }

  if (lock.scope === 'master') return [capacityOn(null)];
  const used = lock.holders.flatMap(({ worker }) => worker ?? []);
  const special = [...limits.keys()].filter((name) => !used.some((each) => each.startsWith(`${name}/`)));
  const workers = new Set([...special, ...used]);
  return [...workers].sort().map(capacityOn);
}
