import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import { UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import type { Announce } from '../model/events.ts';
import type { Retention } from '../model/retention.ts';
import type { CleaningView, StorageView } from '../model/views/farm/storage.ts';
import type { Held } from '../store/history.ts';
import type { Store } from '../store/store.ts';
import { DiskGuard } from './disk-guard.ts';
import { freeBytes, sizeOf } from './disk-use.ts';
import type { FolderSweeper } from './folder-sweeper.ts';
import { latestBackup } from './latest-backup.ts';
import { pruneHistory } from './prune-history.ts';
import { type ClockReadings, readClock } from './retention-time.ts';

interface Deps {
  readonly home: Home;
  readonly store: Pick<
    Store,
    | 'builds'
    | 'history'
    | 'artifacts'
    | 'caches'
    | 'refs'
    | 'verdicts'
    | 'settings'
    | 'replayable'
    | 'onDiskFull'
  >;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  readonly sweeper: Pick<FolderSweeper, 'sweep'>;
  readonly caches: { clean(now: number): Promise<void> };
  readonly workingFolders: { clean(now: number): Promise<void> };
  readonly work: { suspend(): void; resume(): Promise<void> };
  readonly held: () => Held;
  retention(): Retention;
}

const CLEANING_INTERVAL_MS = 15 * 60_000;

/** Looks after the master's disk: deletes what `retention` lets go, and makes work wait while it is full. */
export class Upkeep {
  readonly disk: DiskGuard;
  private readonly closing = new AbortController();
  private readonly cleanings = new Turns();
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly deps: Deps) {
    const { home, store, clock, log, announce, work } = deps;
    this.disk = new DiskGuard({
      clock,
      folder: home.folder,
      freeBytes: () => freeBytes(home.folder),
      minFreeBytes: () => deps.retention().minFreeSpace,
      onFull: () => {
        work.suspend();
        log.warn('The disk is full, so builds wait');
        announce({ type: 'farm' });
        this.cleanAfter(0);
      },
      onFreed: () => {
        log.info('The disk has free space again');
        work.resume().catch((error: unknown) => log.error({ err: error }, 'Builds cannot be resumed'));
        announce({ type: 'farm' });
      },
    });
    store.onDiskFull(() => this.disk.onFailedWrite());
  }

  /** Puts the present configuration into effect. */
  apply(): void {
    if (this.closing.signal.aborted) return;
    this.disk.watch();
    this.cleanAfter(0);
  }

  /** Deletes what is past its retention limits. Cleanings run one at a time. */
  clean(): Promise<CleaningView> {
    const { store, home, log, announce, sweeper, held } = this.deps;
    const { signal } = this.closing;
    return this.cleanings.take(async () => {
      if (signal.aborted) throw new UserError('conflict', 'The farm has stopped, so nothing is deleted.');
      const retention = this.deps.retention();
      const now = this.trustedTime();
      const pruned = await pruneHistory({ store, home, signal, held }, retention, now);
      if (Object.values(pruned).some(Boolean)) announce({ type: 'farm' });
      await this.deps.caches.clean(now);
      await this.deps.workingFolders.clean(now);
      const deleted = {
        ...pruned,
        workFolders: await sweeper.sweep(retention.workFolders, now, signal),
      };
      if (Object.values(deleted).some(Boolean)) log.info({ deleted }, 'Retention has deleted old data');
      return deleted;
    });
  }

  /** Retention leaves a pinned build alone, with its logs and artifacts. */
  setPinned(build: number, isPinned: boolean): void {
    this.deps.store.builds.setPinned(build, isPinned);
  }

  async measure(): Promise<StorageView> {
    const { home, store } = this.deps;
    const { logs, artifacts } = store.history.usage();
    const files = (await sizeOf(home.database)) + (await sizeOf(`${home.database}-wal`));
    const { minFreeSpace, caches, ...limits } = this.deps.retention();
    return {
      database: Math.max(files - logs, 0),
      logs,
      artifacts,
      caches: store.caches.usage().size + (await sizeOf(home.workingFolders)),
      mirrors: await sizeOf(home.mirrors),
      backups: await sizeOf(home.backups),
      free: freeBytes(home.folder),
      hasRetention: Object.keys(limits).length > 0,
      latestBackup: await latestBackup(home),
    };
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.disk.close();
    this.cancelTimer?.();
    await this.cleanings.settled();
  }

  private trustedTime(): number {
    const { store, clock } = this.deps;
    const stored = store.settings.of<ClockReadings>('retentionClock');
    const readings = readClock(stored.get(), clock.now());
    try {
      store.replayable(() => stored.set(readings));
    } catch (error) {
      // A full disk must not keep a cleaning from freeing space.
      if (!(error instanceof UserError)) throw error;
    }
    return readings.trusted;
  }

  private cleanAfter(delayMs: number): void {
    const { clock, log } = this.deps;
    const { signal } = this.closing;
    this.cancelTimer?.();
    if (signal.aborted) return;
    this.cancelTimer = clock.after(delayMs, () => {
      this.cleanAfter(CLEANING_INTERVAL_MS);
      this.clean().catch((error: unknown) => {
        if (!signal.aborted) log.error({ err: error }, 'Retention failed, and will try again');
      });
    });
  }
}
