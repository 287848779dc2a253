import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { UserError } from '../../errors/user-error.ts';
import { findHome } from '../../files/home.ts';
import { migrations } from './migrations.ts';

const MAX_ERRORS_SHOWN = 3;

const MEND_DAMAGE =
  'Restore it, or move it away. "headrace restore" and "headrace init --new-database" each replace a damaged database.';

/** The remedies for errors that do not mean damaged data, by the start of the error's code. */
const REMEDIES: [RegExp, string][] = [
  [/^SQLITE_(BUSY|LOCKED|PROTOCOL)/, 'Close the other program that is using it, and try again.'],
  [
    /^(SQLITE_(READONLY|PERM)|EACCES|EPERM|EROFS)/,
    'Let this account write to it and to its folder, on a disk that is not read-only.',
  ],
  [/^(SQLITE_CANTOPEN|EISDIR)/, 'Check that it is a file, and that this account may use it and its folder.'],
  [/^SQLITE_IOERR/, 'Check its disk, which must be a local one, and try again.'],
  [/^SQLITE_NOMEM/, 'Free some memory, and try again.'],
];

export function isDiskFull(error: unknown): boolean {
  const { code } = Object(error) as { code?: unknown };
  return ['SQLITE_FULL', 'SQLITE_IOERR_SHMSIZE', 'ENOSPC', 'EDQUOT'].includes(String(code));
}

export function isDamage(error: unknown): boolean {
  return error instanceof Sqlite.SqliteError && /^SQLITE_(CORRUPT|NOTADB)/.test(error.code);
}

/** Says what to do about an error from opening a database. */
export function explainFailure(file: string, error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if (isDiskFull(error))
    return new UserError('failed', `The disk that holds ${file} is full. Free disk space, and try again.`);
  const { code = '', path } = error as NodeJS.ErrnoException;
  const remedy = REMEDIES.find(([codes]) => codes.test(code))?.[1];
  if (!(error instanceof Sqlite.SqliteError) && !(remedy && path === file)) return error;
  return new UserError('failed', `${file} cannot be opened: ${error.message}. ${remedy ?? MEND_DAMAGE}`);
}

/** On macOS a plain sync leaves the data in the drive's cache. This covers checkpoints too, and does nothing elsewhere. */
export function syncThroughDriveCache(sqlite: Sqlite.Database): void {
  sqlite.pragma('fullfsync = ON');
}

/** How many migrations a database has had. One with more than are `known` is refused. */
export function formatOf(sqlite: Sqlite.Database, known = migrations.length): number {
  const format = Number(sqlite.pragma('user_version', { simple: true }));
  if (format <= known) return format;
  throw new UserError(
    'failed',
    `${sqlite.name} was written by a newer Headrace. Upgrade this one to open it.`,
  );
}

/** Opens a database for one call, as it is, with no migration, whether or not a master has it open. */
export async function examine<Value>(
  file: string,
  read: (sqlite: Sqlite.Database, format: number) => Value | Promise<Value>,
): Promise<Value> {
  let sqlite: Sqlite.Database | undefined;
  try {
    // The connection is not read-only, since a read-only one leaves SQLite's `-wal` and `-shm` files behind.
    sqlite = new Sqlite(file, { fileMustExist: true });
    syncThroughDriveCache(sqlite);
    return await read(sqlite, formatOf(sqlite));
  } catch (error) {
    throw explainFailure(file, error);
  } finally {
    sqlite?.close();
  }
}

/** Gives a database's format, or 0 if there is no such file. Refuses one that is unreadable or too new. */
export async function checkFormat(file: string): Promise<number> {
  return existsSync(file) ? examine(file, (_sqlite, format) => format) : 0;
}

/** Reads every page, and refuses a database that is damaged. */
export function checkIntegrity(file: string): Promise<void> {
  return examine(file, (sqlite) => {
    const messages = sqlite.prepare(`PRAGMA integrity_check(${MAX_ERRORS_SHOWN})`).pluck().all();
    const brokenReferences = sqlite
      .prepare(`SELECT DISTINCT "table" || ' refer to missing ' || parent FROM pragma_foreign_key_check`)
      .pluck();
    const errors = messages[0] === 'ok' ? brokenReferences.all() : messages;
    if (errors.length === 0) return;
    const details = errors.join('; ').replaceAll('\n', ' ');
    throw new UserError('failed', `${file} is damaged: ${details}. ${MEND_DAMAGE}`);
  });
}

/** Copies the database as it is at one moment, while a master may go on writing. */
export function copyDatabase(file: string, copy: string): Promise<void> {
  return examine(file, async (sqlite) => {
    writeFileSync(copy, '', { mode: 0o600 });
    // The copy is made in one step, since a write between two steps would make it begin again.
    await sqlite.backup(copy, { progress: ({ totalPages }) => 2 * totalPages });
    // Without a write-ahead log, the copy can be read from a read-only disk.
    await examine(copy, (copied) => copied.pragma('journal_mode = DELETE'));
  });
}

/** Makes a backup of the database without its artifacts, which the version that wrote it can open. */
export function keepBeforeMigration(sqlite: Sqlite.Database, format: number): void {
  const { backups } = findHome(dirname(sqlite.name));
  const folder = join(backups, `${timeInName(Date.now())}-format-${format}`);
  const draft = `${folder}.partial`;
  const copy = join(draft, basename(sqlite.name));
  try {
    mkdirSync(draft, { recursive: true, mode: 0o700 });
    writeFileSync(copy, '', { mode: 0o600 });
    sqlite.prepare('VACUUM INTO ?').run(copy);
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** A time for a file's name, such as `2030-01-31T120000.000Z`. It sorts, and has no colon, which Windows forbids. */
export function timeInName(time: number): string {
  return new Date(time).toISOString().replaceAll(':', '');
}
