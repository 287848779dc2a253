import type { Clock } from '../concurrency/clock.ts';
import { sizeInWords } from '../text/sizes.ts';

interface Deps {
  readonly clock: Clock;
  readonly folder: string;
  freeBytes(): number;
  minFreeBytes(): number;
  /** Called at once, so that a build is let go before it can meet the error and fail. */
  onFull(): void;
  onRoom(): void;
}

const CHECK_MS = 1000;
/** Keeps work from stopping and starting at the brink. */
const MARGIN_BYTES = 4 * 1024 ** 2;
const LONGEST_RESPITE_MS = 5 * 60_000;

/** Watches the room on the master's disk. */
export class DiskGuard {
  isFull = false;
  private failedAt = -Infinity;
  private respiteMs = 0;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly deps: Deps) {}

  /** What to tell the user, while work waits. */
  get complaint(): string | null {
    if (!this.isFull) return null;
    const wanted = sizeInWords(this.deps.minFreeBytes() + MARGIN_BYTES);
    return `Builds wait, and go on by themselves once ${this.deps.folder} has ${wanted} free and takes writes.`;
  }

  /** Looks now, and from now on. */
  watch(): void {
    const { clock } = this.deps;
    this.cancelTimer?.();
    this.cancelTimer = clock.after(CHECK_MS, () => this.watch());
    const spare = this.spareBytes();
    // A clock that is set back must not lengthen the wait.
    const hasWaited = Math.abs(clock.now() - this.failedAt) >= this.respiteMs;
    if (spare < 0) this.turn(true);
    else if (spare >= MARGIN_BYTES && hasWaited) this.turn(false);
  }

  /** The disk may look roomy, as under a quota or to an upload larger than it, so each retry waits longer. */
  onFailedWrite(): void {
    if (this.isFull) return;
    const now = this.deps.clock.now();
    const isRepeat = now - this.failedAt < this.respiteMs + LONGEST_RESPITE_MS;
    this.respiteMs = isRepeat ? Math.min(2 * this.respiteMs, LONGEST_RESPITE_MS) : CHECK_MS;
    this.failedAt = now;
    this.turn(true);
  }

  close(): void {
    this.cancelTimer?.();
  }

  private spareBytes(): number {
    try {
      return this.deps.freeBytes() - this.deps.minFreeBytes();
    } catch {
      // Some file systems cannot say. A failed write still does.
      return Infinity;
    }
  }

  private turn(isFull: boolean): void {
    if (isFull === this.isFull) return;
    this.isFull = isFull;
    if (isFull) this.deps.onFull();
    else this.deps.onRoom();
  }
}
