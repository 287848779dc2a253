import type { Clock } from '../concurrency/clock.ts';
import type { Announce } from '../model/events.ts';
import type { ResourceShare } from '../model/resource.ts';
import type { Holding, Holdings } from '../store/queue/holdings.ts';

/** Who holds which lock and slot. It is stored, so that a restart finds every lock still held. */
export class HeldLocks {
  private cancelExpiry: (() => void) | undefined;

  constructor(
    private readonly holdings: Holdings,
    private readonly clock: Clock,
    private readonly announce: Announce,
    private readonly onRelease: () => void,
  ) {}

  all(): Holding[] {
    return this.holdings.all();
  }

  take(holding: Pick<Holding, 'build' | 'step' | 'worker' | 'shares'> & { part?: number }): void {
    this.holdings.add({ part: null, ...holding, since: this.clock.now() });
    this.announceLocks(holding.shares);
  }

  /**
   * Releases a step's locks. If a command may still be running on an unreachable worker, they stay held until
   * `busyUntil`.
   */
  releaseStep(step: number, busyUntil: number): void {
    this.release((holding) => holding.step === step, busyUntil);
  }

  releaseBuild(build: number, busyUntil: number): void {
    // A lock that one of the build's steps left unconfirmed keeps that step's own deadline.
    this.release((holding) => holding.build === build && !(holding.unconfirmed && busyUntil > 0), busyUntil);
  }

  releasePart(part: number, busyUntil: number): void {
    this.release((holding) => holding.part === part, busyUntil);
  }

  /** Frees what a build holds on the machine that it has lost. It keeps its master locks, on its new machine. */
  moveBuild(build: number, worker: string): void {
    const own = this.all().filter((holding) => holding.build === build && holding.part === null);
    for (const { step, shares } of own)
      this.take({ build, step, worker, shares: shares.filter(({ resource }) => resource.worker === null) });
    this.release(({ id }) => own.some((holding) => holding.id === id), 0);
  }

  /** Releases the unconfirmed holdings that match, whose commands are known or declared to have ended. */
  confirm(matches: (holding: Holding) => boolean): void {
    this.release((holding) => holding.unconfirmed && matches(holding), 0);
  }

  /** Releases the unconfirmed holdings of one lock, when a user confirms that their commands have ended. */
  confirmLock(name: string): void {
    this.confirm(({ shares }) =>
      shares.some(({ resource }) => resource.kind === 'lock' && resource.name === name),
    );
  }

  close(): void {
    this.cancelExpiry?.();
  }

  private announceLocks(shares: readonly ResourceShare[]): void {
    for (const { resource } of shares) {
      if (resource.kind === 'lock') this.announce({ type: 'lock', name: resource.name });
    }
  }

  private release(matches: (holding: Holding) => boolean, busyUntil: number): void {
    const mayBeRunning = busyUntil > this.clock.now();
    const all = this.all();
    for (const holding of all.filter(matches)) {
      const kept = mayBeRunning ? holding.shares.filter(({ resource }) => resource.kind === 'lock') : [];
      if (kept.length > 0)
        this.holdings.keepUnconfirmed(holding.id, kept, busyUntil === Infinity ? null : busyUntil);
      else this.holdings.delete(holding.id);
      this.announceLocks(holding.shares);
      this.onRelease();
    }
    if (mayBeRunning || all.some(({ unconfirmed }) => unconfirmed)) this.awaitExpiry();
  }

  private awaitExpiry(): void {
    const { clock } = this;
    this.cancelExpiry?.();
    const first = Math.min(...this.all().map(({ expiresAt }) => expiresAt ?? Infinity));
    if (first === Infinity) return;
    this.cancelExpiry = clock.after(first - clock.now(), () =>
      this.confirm(({ expiresAt }) => expiresAt !== null && expiresAt <= clock.now()),
    );
  }
}
