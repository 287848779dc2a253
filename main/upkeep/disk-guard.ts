import type { Clock } from '../concurrency/clock.ts';
import { sizeInWords } from '../text/sizes.ts';

interface Deps {
  readonly clock: Clock;
  readonly folder: string;
  freeBytes(): number;
  minFreeBytes(): number;
  /** Called synchronously, so that builds are suspended before the error can fail one. */
  onFull(): void;
  onFreed(): void;
}

const CHECK_MS = 1000;
/** Free space needed beyond the minimum to resume, so that builds do not stop and start at the limit. */
const MARGIN_BYTES = 4 * 1024 ** 2;
const LONGEST_BACKOFF_MS = 5 * 60_000;

/** Watches the free space on the master's disk. */
export class DiskGuard {
  isFull = false;
  private failedAt = -Infinity;
  private backoffMs = 0;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly deps: Deps) {}

  /** What to tell the user, while work waits. */
  get message(): string | null {
    if (!this.isFull) return null;
    const wanted = sizeInWords(this.deps.minFreeBytes() + MARGIN_BYTES);
    return `Builds wait, and go on by themselves once ${this.deps.folder} has ${wanted} free and takes writes.`;
  }

  /** Checks the free space now, and then every second. */
  watch(): void {
    const { clock } = this.deps;
    this.cancelTimer?.();
    this.cancelTimer = clock.after(CHECK_MS, () => this.watch());
    const spare = this.spareBytes();
    // A clock that is set back must not lengthen the wait.
    const hasWaited = Math.abs(clock.now() - this.failedAt) >= this.backoffMs;
    if (spare < 0) this.setFull(true);
    else if (spare >= MARGIN_BYTES && hasWaited) this.setFull(false);
  }

  /** A write can fail though space is free, as under a quota, so each retry waits longer. */
  onFailedWrite(): void {
    if (this.isFull) return;
    const now = this.deps.clock.now();
    const isRepeat = now - this.failedAt < this.backoffMs + LONGEST_BACKOFF_MS;
    this.backoffMs = isRepeat ? Math.min(2 * this.backoffMs, LONGEST_BACKOFF_MS) : CHECK_MS;
    this.failedAt = now;
    this.setFull(true);
  }

  close(): void {
    this.cancelTimer?.();
  }

  private spareBytes(): number {
    try {
      return this.deps.freeBytes() - this.deps.minFreeBytes();
    } catch {
      // Some file systems do not report free space. A failed write still shows that the disk is full.
      return Infinity;
    }
  }

  private setFull(isFull: boolean): void {
    if (isFull === this.isFull) return;
    this.isFull = isFull;
    if (isFull) this.deps.onFull();
    else this.deps.onFreed();
  }
}
