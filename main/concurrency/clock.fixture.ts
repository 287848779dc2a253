import { type Clock, systemClock } from './clock.ts';

interface Timer {
  readonly at: number;
  readonly callback: () => void;
  cancel?: () => void;
}

/** A clock that a test can move forward. In between it runs, since real commands take real time. */
export class FastForwardClock implements Clock {
  private readonly timers = new Set<Timer>();
  private aheadMs = 0;

  now(): number {
    return Date.now() + this.aheadMs;
  }

  after(ms: number, callback: () => void): () => void {
    const timer: Timer = { at: this.now() + ms, callback };
    this.timers.add(timer);
    this.schedule(timer);
    return () => {
      this.timers.delete(timer);
      timer.cancel?.();
    };
  }

  /** The timers that fall due fire just afterwards, earliest first. */
  advance(ms: number): void {
    this.aheadMs += ms;
    for (const timer of [...this.timers].sort((a, b) => a.at - b.at)) this.schedule(timer);
  }

  private schedule(timer: Timer): void {
    timer.cancel?.();
    timer.cancel = systemClock.after(Math.max(timer.at - this.now(), 0), () => {
      this.timers.delete(timer);
      timer.callback();
    });
  }
}
