const FEWEST_TICKS = 10;
const LONGEST_TICK_MS = 1000;

/** A timeout that counts ticks, so that a sleep or a pause of any length costs it only one of them. */
export class AwakeTimer {
  readonly #ticks: number;
  readonly #interval: NodeJS.Timeout;
  #ticksLeft: number;

  /** A timer with `isRough` may be late by a tenth, and seldom wakes an idle process. */
  constructor(ms: number, onExpiry: () => void, { isRough = false } = {}) {
    this.#ticks = isRough ? FEWEST_TICKS : Math.max(FEWEST_TICKS, Math.ceil(ms / LONGEST_TICK_MS));
    this.#ticksLeft = this.#ticks;
    this.#interval = setInterval(
      () => {
        if (--this.#ticksLeft > 0) return;
        this.cancel();
        onExpiry();
      },
      Math.ceil(ms / this.#ticks),
    );
  }

  /** Starts the count again, unless the timer has expired or was cancelled. */
  reset(): void {
    // The tick under way is partly spent, so it does not count.
    this.#ticksLeft = this.#ticks + 1;
  }

  cancel(): void {
    clearInterval(this.#interval);
  }
}
