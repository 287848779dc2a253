import { TimeSlice } from '../../agent/protocol/time-slice.ts';

// The whole thread has one slice, so that nested loops share it.
const slice = new TimeSlice();

/** Lets the event loop turn, if the work since the last such turn has used up its slice of time. */
export async function yieldIfDue(): Promise<void> {
  if (slice.isOver) await slice.next();
}

/** The items, for a loop that may be too long to run in one turn of the event loop. */
export async function* sliced<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  for (const item of items) {
    await yieldIfDue();
    yield item;
  }
}
