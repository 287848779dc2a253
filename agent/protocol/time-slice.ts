import { setImmediate as nextTurn } from 'node:timers/promises';

/** Short, since many pieces of work may each take a slice in one turn of the event loop. */
const SLICE_MS = 5;

/** Lets a long loop share the thread: `if (slice.isOver) await slice.next()`. */
export class TimeSlice {
  #end = performance.now() + SLICE_MS;

  get isOver(): boolean {
    return performance.now() >= this.#end;
  }

  /** Gives the event loop a turn, and begins another slice. */
  async next(signal?: AbortSignal): Promise<void> {
    await nextTurn();
    signal?.throwIfAborted();
    this.#end = performance.now() + SLICE_MS;
  }
}
