import type { Logger } from 'pino';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import type { Clock } from '../../concurrency/clock.ts';
import type { FarmEvent, Notice } from '../../model/events.ts';
import { EventBacklog } from './event-backlog.ts';

/**
 * These events list builders or workers, and are announced with each build. In a farm of thousands that would cost the
 * square of its size, so a large one is followed by a pause in proportion to its length.
 */
const THROTTLED = new Set<Notice['type']>(['buildset', 'builder', 'worker', 'scheduler']);
const LARGE_EVENT_LENGTH = 8 * 1024;
const THROTTLED_LENGTH_PER_MS = 100;

/** Each step changes these summaries, which are costly to present. So in a burst they come a few times a second. */
const SUMMARIES = new Set<Notice['type']>(['builder', 'worker']);
const BURST = { events: 8, withinMs: 1000, pauseMs: 200 };

/** Turns notices into events once their transaction is over, and remembers the latest for those who reconnect. */
export class EventFeed {
  readonly backlog: EventBacklog;
  isClosed = false;
  private readonly notices = new Map<string, Notice>();
  private readonly pauses = new Map<string, { cancel: () => void; isDue: boolean }>();
  private readonly waiters = new Set<() => void>();
  /** How many events each summary has had since `start`. */
  private recent = { start: 0, counts: new Map<string, number>() };
  private flushing: NodeJS.Immediate | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly log: Logger,
    private readonly present: (notice: Notice) => { type: FarmEvent['type'] } | undefined,
  ) {
    // Ids start at the time, so that one from before a restart is never mistaken for one of this run.
    this.backlog = new EventBacklog(clock.now() * 1000);
  }

  /** Several notices about the same subject in one turn of the event loop are merged into one event. */
  announce(notice: Notice): void {
    if (this.isClosed) return;
    const key = JSON.stringify(notice);
    const pause = this.pauses.get(key);
    if (pause) {
      pause.isDue = true;
      return;
    }
    this.notices.set(key, notice);
    this.flushing ??= setImmediate(() => this.flush());
  }

  /** Resolves at the next event, after the timeout, on abort or on closing, whichever comes first. */
  next(timeoutMs: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        cancelTimer();
        signal.removeEventListener('abort', wake);
        this.waiters.delete(wake);
        resolve();
      };
      const cancelTimer = this.clock.after(signal.aborted || this.isClosed ? 0 : timeoutMs, wake);
      signal.addEventListener('abort', wake);
      this.waiters.add(wake);
    });
  }

  /** Waits for a condition on the store, for at most `timeoutMs`. */
  async until(isMet: () => boolean, timeoutMs: number, signal: AbortSignal): Promise<void> {
    const start = this.clock.now();
    // A clock that is set back must not lengthen the wait.
    const leftMs = (): number => timeoutMs - Math.abs(this.clock.now() - start);
    while (!this.isClosed && !signal.aborted && !isMet() && leftMs() > 0) await this.next(leftMs(), signal);
  }

  close(): void {
    this.isClosed = true;
    clearImmediate(this.flushing);
    for (const { cancel } of this.pauses.values()) cancel();
    for (const wake of this.waiters) wake();
  }

  /** One build can end a thousand merged requests, and presenting them all at once would block the process. */
  private flush(): void {
    const slice = new TimeSlice();
    for (const [key, notice] of this.notices) {
      this.notices.delete(key);
      this.publish(key, notice);
      if (slice.isOver) break;
    }
    this.flushing = this.notices.size > 0 ? setImmediate(() => this.flush()) : undefined;
    for (const wake of [...this.waiters]) wake();
  }

  private publish(key: string, notice: Notice): void {
    try {
      const event = this.present(notice);
      if (!event) return;
      const json = JSON.stringify(event);
      this.backlog.add({ type: event.type, json });
      if (THROTTLED.has(notice.type) && json.length > LARGE_EVENT_LENGTH)
        this.pause(key, notice, json.length / THROTTLED_LENGTH_PER_MS);
      else if (SUMMARIES.has(notice.type) && this.countRecent(key) >= BURST.events)
        this.pause(key, notice, BURST.pauseMs);
    } catch (error) {
      this.log.warn({ err: error, notice }, 'An event is dropped, since its write was rolled back');
    }
  }

  /** Counts an event, and returns how many its subject has had in the current burst window. */
  private countRecent(key: string): number {
    const now = this.clock.now();
    if (Math.abs(now - this.recent.start) > BURST.withinMs) this.recent = { start: now, counts: new Map() };
    const count = (this.recent.counts.get(key) ?? 0) + 1;
    this.recent.counts.set(key, count);
    return count;
  }

  /** Holds back a subject's notices for a while. Any that come meanwhile are merged into one event afterwards. */
  private pause(key: string, notice: Notice, ms: number): void {
    const cancel = this.clock.after(ms, () => {
      const isDue = this.pauses.get(key)?.isDue;
      this.pauses.delete(key);
      if (isDue) this.announce(notice);
    });
    this.pauses.set(key, { cancel, isDue: false });
  }
}
