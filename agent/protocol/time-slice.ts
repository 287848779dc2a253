import { setImmediate } from 'node:timers';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** What all sliced work together may take in one turn of the event loop. */
const TURN_MS = 5;
/** A slice that begins when that is spent still gets this much, so that no work starves. */
const SHORTEST_SLICE_MS = 1;

let turnEnd: number | undefined;

function sliceEnd(): number {
  const now = performance.now();
  if (turnEnd === undefined) {
    turnEnd = now + TURN_MS;
    setImmediate(() => (turnEnd = undefined));
  }
  return Math.max(turnEnd, now + SHORTEST_SLICE_MS);
}

/** Lets a long loop share the thread: `if (slice.isOver) await slice.next()`. */
export class TimeSlice {
  #end = sliceEnd();

  get isOver(): boolean {
    return performance.now() >= this.#end;
  }

  /** Gives the event loop a turn, and begins another slice. */
  async next(signal?: AbortSignal): Promise<void> {
    await nextTurn();
    signal?.throwIfAborted();
    this.#end = sliceEnd();
  }
}
