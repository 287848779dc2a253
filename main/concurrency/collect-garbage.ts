import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

type Collect = (options: { type: 'major'; flavor: 'last-resort' }) => void;

const IDLE_MS = 400;
const IDLE_UTILIZATION = 0.05;
/** Collecting a larger heap at once would hold the thread for too long. */
const SMALL_HEAP_BYTES = 50 * 1024 ** 2;

let collect: Collect | undefined;

/**
 * Frees this thread's garbage now, and gives its memory back to the system. By itself V8 lets garbage grow to several
 * times the live objects. The thread is held for about a millisecond for each MiB of those.
 */
export function collectGarbage(): void {
  if (!collect) {
    // The flag gives `gc` to contexts that are made while it is set. Saved bytecode is valid only without it.
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
    setFlagsFromString('--no-expose-gc');
  }
  collect({ type: 'major', flavor: 'last-resort' });
}

/** Waits for a moment with little to do, since a collection would hold up builds, and also drops optimised code. */
export function collectGarbageOnceIdle(): void {
  const before = performance.eventLoopUtilization();
  setTimeout(() => {
    if (performance.eventLoopUtilization(before).utilization > IDLE_UTILIZATION) collectGarbageOnceIdle();
    else if (process.memoryUsage().heapUsed < SMALL_HEAP_BYTES) collectGarbage();
  }, IDLE_MS).unref();
}
