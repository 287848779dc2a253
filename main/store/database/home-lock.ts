import { truncateSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { OpenFile } from './open-file.ts';

export interface HomeLock {
  /** Takes the lock again if its file has been deleted or replaced. False if another process has it by then. */
  renew(): boolean;
  release(): void;
}

/**
 * Takes the lock that makes a master the only one in its home, or gives null if another has it.
 * SQLite's file lock is the one portable lock that the OS releases when a process dies.
 */
export function tryLock(file: string): HomeLock | null {
  const first = take(file);
  if (!first) return null;
  let held = first;
  return {
    renew() {
      if (!held.file.loss()) return true;
      const again = take(file);
      if (!again) return false;
      held.sqlite.close();
      held = again;
      return true;
    },
    release: () => held.sqlite.close(),
  };
}

function take(file: string): { sqlite: Sqlite.Database; file: OpenFile } | null {
  const sqlite = new Sqlite(file, { timeout: 0 });
  try {
    sqlite.pragma('journal_mode = MEMORY');
    sqlite.exec('BEGIN EXCLUSIVE');
    return { sqlite, file: new OpenFile(file) };
  } catch (error) {
    sqlite.close();
    const code = error instanceof Sqlite.SqliteError && error.code;
    if (code === 'SQLITE_BUSY') return null;
    if (code !== 'SQLITE_NOTADB') throw error;
    // Only the lock on the file matters, not its content.
    truncateSync(file);
    return take(file);
  }
}
