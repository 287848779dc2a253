import type { Logger } from 'pino';
import { policyOf } from '../model/policy.ts';
import type { Limits } from '../model/retention.ts';
import { COPY_LIFETIME_MS } from '../model/run.ts';
import type { WorkerDisk, WorkerLease, WorkerStatus } from '../sdk/worker.ts';
import type { WorkFolder, WorkFolders } from '../store/work-folders.ts';
import { isPlainPath } from '../text/plain-path.ts';
import { Budget } from './budget.ts';

interface Deps {
  readonly folders: WorkFolders;
  readonly log: Logger;
  readonly workers: {
    status(name: string): WorkerStatus | undefined;
    lease(name: string): WorkerLease | undefined;
  };
  /** A worker can take builds again. */
  onSwept(): void;
}

// A worker that goes away in the middle must not hold up the others for good.
const SWEEP_TIMEOUT_MS = 30 * 60_000;

/** Deletes the work folders that are past their limits, and the copies for runs that have gone out of use. */
export class FolderSweeper {
  private busyWorker: string | undefined;

  constructor(private readonly deps: Deps) {}

  /** While a folder is being deleted no build may start on its worker, since it might use that folder. */
  isSweeping(worker: string): boolean {
    return this.busyWorker === worker;
  }

  /** Gives the number of folders deleted. A worker that is offline is left for the next sweep. */
  async sweep(limits: Limits | undefined, now: number, closing: AbortSignal): Promise<number> {
    const { folders, workers, log } = this.deps;
    let deleted = 0;
    const candidates = folders.all().filter((folder) => limits !== undefined || isUnusedCopy(folder, now));
    for (const name of new Set(candidates.map(({ worker }) => worker))) {
      const lease = workers.status(name)?.state === 'online' ? workers.lease(name) : undefined;
      if (!lease) continue;
      const signal = AbortSignal.any([closing, AbortSignal.timeout(SWEEP_TIMEOUT_MS)]);
      try {
        const stale = await this.findStale(name, lease.worker, limits ?? {}, now, signal);
        for (const folder of stale) {
          if (!this.isFree(folder, stale)) continue;
          await this.remove(folder, lease.worker, signal);
          deleted += 1;
        }
      } catch (error) {
        closing.throwIfAborted();
        log.warn({ err: error }, `The old work folders on ${name} cannot be deleted`);
      } finally {
        lease.release();
      }
    }
    return deleted;
  }

  private async findStale(
    worker: string,
    disk: WorkerDisk,
    limits: Limits,
    now: number,
    signal: AbortSignal,
  ): Promise<WorkFolder[]> {
    const budget = new Budget(limits, now);
    const stale: WorkFolder[] = [];
    for (const folder of this.deps.folders.all()) {
      // A folder outside the worker's own may hold what is not the farm's.
      if (folder.worker !== worker || !isPlainPath(folder.builddir)) continue;
      // A folder that cannot be measured has most likely been deleted by hand.
      const kib =
        limits.maxSize === undefined ? 0 : await disk.diskUsageKiB(folder.builddir, signal).catch(() => 0);
      signal.throwIfAborted();
      const isPastLimit = budget.isExceededBy({ group: worker, time: folder.usedAt, size: kib * 1024 });
      if (isPastLimit || isUnusedCopy(folder, now)) stale.push(folder);
    }
    return stale;
  }

  /** Whether a folder, and each folder inside or around it, is stale and has had no build since that was found. */
  private isFree(folder: WorkFolder, stale: readonly WorkFolder[]): boolean {
    return this.deps.folders
      .all()
      .filter((other) => other.worker === folder.worker && overlap(other.builddir, folder.builddir))
      .every(
        (other) =>
          !other.isInUse &&
          stale.some(({ builddir, usedAt }) => builddir === other.builddir && usedAt === other.usedAt),
      );
  }

  private async remove(folder: WorkFolder, disk: WorkerDisk, signal: AbortSignal): Promise<void> {
    this.busyWorker = folder.worker;
    try {
      await disk.remove(folder.builddir, signal);
      this.deps.folders.forget(folder);
    } finally {
      this.busyWorker = undefined;
      this.deps.onSwept();
    }
  }
}

/**
 * Whether a folder is an old copy for `headrace run`. Each working folder gets its own copy, so they expire even if
 * the farm sets no limits.
 */
function isUnusedCopy({ builddir, usedAt }: WorkFolder, now: number): boolean {
  const { folder } = policyOf({ kind: 'run', trust: 'trusted' });
  return builddir.startsWith(`${folder}/`) && now - usedAt > COPY_LIFETIME_MS;
}

/** Windows and macOS do not tell case apart. */
function overlap(first: string, second: string): boolean {
  const [one, other] = [`${first}/`.toLowerCase(), `${second}/`.toLowerCase()];
  return one.startsWith(other) || other.startsWith(one);
}
