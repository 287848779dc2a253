import { setTimeout as delay } from 'node:timers/promises';

const PATIENCE_MS = 10_000;
const RETRY_MS = 50;
const IN_USE = new Set<unknown>(['EPERM', 'EACCES', 'EBUSY']);

/** Windows refuses a rename while a reader has the target open, or a virus scanner any of the new files. */
export async function onceReleased(
  attempt: () => Promise<void> | void,
  patienceMs = PATIENCE_MS,
): Promise<void> {
  const deadline = performance.now() + patienceMs;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (!IN_USE.has((error as NodeJS.ErrnoException).code) || performance.now() >= deadline) throw error;
      await delay(RETRY_MS);
    }
  }
}
