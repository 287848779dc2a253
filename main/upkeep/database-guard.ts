import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import { findHome, type Home } from '../files/home.ts';
import type { Announce } from '../model/events.ts';
import type { DatabaseFailure, FailureControls } from '../store/database/database.ts';
import { checkIntegrity, timeInName } from '../store/database/database-file.ts';
import type { HomeLock } from '../store/database/home-lock.ts';
import { recordBackup } from './latest-backup.ts';
import { recoveryAdvice } from './lost-database.ts';

interface Deps {
  readonly home: Home;
  readonly database: FailureControls;
  readonly lock: HomeLock;
  readonly clock: Clock;
  readonly log: Logger;
  readonly announce: Announce;
  /** Called synchronously, so that builds are suspended before the error can fail one. */
  onFailure(): void;
}

const CHECK_MS = 1000;
/** A second master holds a new lock file for a moment, before it finds this master and gives up. */
const MAX_FAILED_RENEWALS = 3;

/** Watches the database's files and the home's lock. When the database fails, it saves what it can. */
export class DatabaseGuard {
  private error: string | null = null;
  private failedRenewals = 0;
  private recovery: Promise<void> | undefined;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly deps: Deps) {
    deps.database.onFailure = (failure) => this.onFailure(failure);
    this.watch();
  }

  /** Checks the database's files now. If the database has failed, says what happened and what to do. */
  check(): string | null {
    this.deps.database.checkFiles();
    return this.error;
  }

  /** Checks the files one last time, since closing a deleted database would lose it for good. */
  async close(): Promise<void> {
    this.cancelTimer?.();
    this.check();
    await this.recovery;
  }

  private watch(): void {
    const { home, database, clock } = this.deps;
    this.cancelTimer = clock.after(CHECK_MS, () => this.watch());
    this.check();
    this.failedRenewals = this.renewLock() ? 0 : this.failedRenewals + 1;
    if (this.failedRenewals === MAX_FAILED_RENEWALS)
      database.fail({
        kind: 'lock',
        message: `${home.lock} was deleted or replaced, and cannot be taken again.`,
      });
  }

  private renewLock(): boolean {
    try {
      return this.deps.lock.renew();
    } catch {
      return false;
    }
  }

  private onFailure(failure: DatabaseFailure): void {
    const { log, announce } = this.deps;
    this.error = failure.message;
    this.deps.onFailure();
    this.recovery = this.recover(failure).then((advice) => {
      this.error = `${failure.message} ${advice}`;
      log.error(this.error);
      announce({ type: 'farm' });
    });
  }

  /** Gives what the user should do next. */
  private async recover({ kind }: DatabaseFailure): Promise<string> {
    const { home, database, log } = this.deps;
    if (kind === 'lock') return 'Another master may be running here. End this one.';
    // The failure may have been met inside a transaction.
    await nextTurn();
    try {
      const isFlushed = (kind === 'file' || kind === 'journal') && database.flushJournal();
      if (kind === 'journal' && isFlushed) return 'Nothing is lost. Restart the master.';
      if (kind !== 'damage')
        return `All that it held is saved. End the master, and run: headrace restore --replace "${await this.saveCopy()}".`;
    } catch (error) {
      log.error({ err: error }, 'The database cannot be saved');
    }
    return `End the master. ${await recoveryAdvice(home)}`;
  }

  /** Gives the folder of the copy. */
  private async saveCopy(): Promise<string> {
    const { home, database, clock } = this.deps;
    const name = `${timeInName(clock.now())}-rescued`;
    // A home that was moved or deleted must not come back as an empty one.
    const copy = findHome(
      existsSync(home.folder) ? join(home.backups, name) : join(tmpdir(), `headrace-${name}`),
    );
    await mkdir(copy.folder, { recursive: true, mode: 0o700 });
    try {
      await database.copyTo(copy.database);
      await checkIntegrity(copy.database);
    } catch (error) {
      await rm(copy.folder, { recursive: true, force: true });
      throw error;
    }
    await recordBackup(home, copy.folder, clock.now());
    return copy.folder;
  }
}
