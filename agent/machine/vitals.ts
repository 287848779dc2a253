import fs from 'node:fs/promises';
import { cpus, freemem, loadavg, totalmem } from 'node:os';
import type { Vitals } from '../protocol/machine.ts';
import { BusyCpus } from './load.windows.ts';

const busyCpus = new BusyCpus();

export async function readVitals(baseDir: string): Promise<Vitals> {
  return {
    load: process.platform === 'win32' ? busyCpus.read(cpus()) : (loadavg()[0] ?? null),
    memory: { free: freemem(), total: totalmem() },
    disk: await measureDisk(baseDir),
  };
}

export async function measureDisk(folder: string): Promise<Vitals['disk']> {
  try {
    const { bsize, bavail, blocks } = await fs.statfs(folder);
    // Some network and virtual file systems claim no size at all, which is not the same as being full.
    return blocks > 0 ? { free: Math.max(bavail, 0) * bsize, total: blocks * bsize } : null;
  } catch {
    // Node has had statfs only since 18.15.
    return null;
  }
}
