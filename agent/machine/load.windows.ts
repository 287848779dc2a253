import type { CpuInfo } from 'node:os';

const MINUTE_MS = 60_000;

/**
 * Windows keeps no load average. Its stand-in is the number of busy CPUs, which fades over a minute as a load average
 * does. It is worked out from the CPUs' own counters whenever it is asked for, so it needs no timer.
 */
export class BusyCpus {
  #last: { busy: number; total: number } | undefined;
  #average: number | null = null;

  /** Null until there are two readings. */
  read(cpus: readonly Pick<CpuInfo, 'times'>[]): number | null {
    let [busy, total] = [0, 0];
    // Windows counts `irq` within `sys` already.
    for (const { user, sys, idle } of cpus.map(({ times }) => times)) {
      busy += user + sys;
      total += user + sys + idle;
    }
    const last = this.#last;
    this.#last = { busy, total };
    if (!last || total <= last.total) return this.#average;
    const present = cpus.length * Math.min(Math.max((busy - last.busy) / (total - last.total), 0), 1);
    const kept = Math.exp(-(total - last.total) / cpus.length / MINUTE_MS);
    return (this.#average = (this.#average ?? present) * kept + present * (1 - kept));
  }
}
