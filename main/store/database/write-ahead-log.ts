import { closeSync, fdatasync, openSync } from 'node:fs';
import { promisify } from 'node:util';
import type Sqlite from 'better-sqlite3';

const syncFile = promisify(fdatasync);

/**
 * The file to which SQLite appends each commit. Syncing it is all that `synchronous=FULL` adds to `NORMAL`,
 * and here another thread does the waiting. SQLite locks other files, so a second descriptor disturbs nothing.
 */
export class WriteAheadLog {
  /** Undefined for a database that has no such file, such as one in memory. */
  readonly file: string | undefined;
  private descriptor: number | undefined;
  private syncing: Promise<unknown> = Promise.resolve();

  constructor(sqlite: Sqlite.Database) {
    // SQLite is asked for the database's path, since it resolves links before it names the log.
    const file = sqlite.prepare<[], string>('SELECT file FROM pragma_database_list').pluck().get();
    if (sqlite.pragma('journal_mode', { simple: true }) !== 'wal') return;
    this.file = `${file ?? sqlite.name}-wal`;
    this.descriptor = openSync(this.file, 'r+');
  }

  async sync(): Promise<void> {
    if (this.descriptor !== undefined) await (this.syncing = syncFile(this.descriptor));
  }

  /** Closing the database syncs whatever is left. */
  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) void Promise.allSettled([this.syncing]).then(() => closeSync(descriptor));
  }
}
