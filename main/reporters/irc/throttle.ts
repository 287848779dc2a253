import type { Clock } from '../../concurrency/clock.ts';

const BURST = 5;

/** Lets lines out no faster than RFC 1459 allows: a few at once, and then one in each interval. */
export class Throttle {
  private readonly waiting: string[] = [];
  /** When the lines sent so far would all have gone out, at one line in each interval. */
  private paidAt = 0;
  private cancel: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly intervalMs: number,
    private readonly write: (line: string) => void,
  ) {}

  get backlog(): number {
    return this.waiting.length;
  }

  add(line: string): void {
    this.waiting.push(line);
    if (!this.cancel) this.drain();
  }

  close(): void {
    this.cancel?.();
    this.waiting.length = 0;
  }

  private drain(): void {
    this.cancel = undefined;
    for (const line of [...this.waiting]) {
      const now = this.clock.now();
      // The upper bound is for a clock that has been set back.
      this.paidAt = Math.min(Math.max(this.paidAt, now), now + BURST * this.intervalMs);
      const wait = this.paidAt - now - (BURST - 1) * this.intervalMs;
      if (wait > 0) {
        this.cancel = this.clock.after(wait, () => this.drain());
        return;
      }
      this.paidAt += this.intervalMs;
      this.waiting.shift();
      this.write(line);
    }
  }
}
