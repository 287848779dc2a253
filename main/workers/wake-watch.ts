import type { Clock } from '../concurrency/clock.ts';

const TICK_MS = 2000;
const LEAST_JUMP_MS = 10_000;

/** Tells that the machine has slept, which shows as a tick that comes far too late. Gives a way to stop. */
export function watchForWaking(clock: Clock, onWake: () => void): () => void {
  let cancel: () => void;
  const tick = (): void => {
    const due = clock.now() + TICK_MS;
    cancel = clock.after(TICK_MS, () => {
      if (clock.now() - due > LEAST_JUMP_MS) onWake();
      tick();
    });
  };
  tick();
  return () => cancel();
}
