import { appendFileSync, writeFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { messageOf, UserError } from '../../errors/user-error.ts';
import {
  explainFailure,
  formatOf,
  isDamage,
  isDiskFull,
  keepBeforeMigration,
  syncThroughDriveCache,
} from './database-file.ts';
import { GroupSync } from './group-sync.ts';
import { migrations } from './migrations.ts';
import { OpenFile } from './open-file.ts';
import { withStablePlan } from './stable-plan.ts';
import { WriteAheadLog } from './write-ahead-log.ts';

type Parameter = string | number | Buffer | null | Record<string, string | number | Buffer | null>;

const PAGES_PER_SHRINK = 256;
/** The journal grows while a backup reads, and is cut back to this afterwards. */
const KEPT_JOURNAL_BYTES = 8 * 1024 ** 2;

/** Why a database takes no more writes. */
export interface DatabaseFailure {
  /** What is gone: the file, its content, the journal beside it, the home's lock, or some of its pages. */
  readonly kind: 'file' | 'content' | 'journal' | 'lock' | 'damage';
  readonly message: string;
}

export type FailureControls = Pick<Database, 'onFailure' | 'checkFiles' | 'fail' | 'flushJournal' | 'copyTo'>;

/** SQLite at the newest schema, with each statement prepared once. */
export class Database {
  /** Called for each write that finds the disk full, before the error reaches the write's caller. */
  onDiskFull: () => void = () => undefined;
  /** Called for the first failure, before the error reaches the caller that ran into it. */
  onFailure: (failure: DatabaseFailure) => void = () => undefined;
  private failure: DatabaseFailure | undefined;
  /** The database itself, and then the two files of its journal. */
  private readonly files: OpenFile[] = [];
  private depth = 0;
  private abortError: UserError | undefined;
  private readonly sqlite: Sqlite.Database;
  private readonly statements = new Map<string, Sqlite.Statement>();
  private readonly atomically: (work: () => unknown) => unknown;
  private readonly writeAheadLog: WriteAheadLog;
  private readonly syncs = new GroupSync(() =>
    this.writeAheadLog.sync().catch((error: unknown) => this.raise(error)),
  );

  constructor(file: string, steps = migrations) {
    this.sqlite = openPrivately(file);
    this.atomically = this.sqlite.transaction((work: () => unknown) => {
      const value = work();
      if (this.abortError) throw this.abortError;
      this.checkWritable();
      return value;
    });
    try {
      this.migrate(steps);
      this.writeAheadLog = new WriteAheadLog(this.sqlite);
      const { file: journal } = this.writeAheadLog;
      if (journal)
        this.files = [file, journal, journal.replace(/wal$/, 'shm')].map((path) => new OpenFile(path));
    } catch (error) {
      this.sqlite.close();
      throw explainFailure(file, error);
    }
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the SQL decides the row's type
  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.guarded(() => this.prepare(sql).get(...parameters)) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.guarded(() => this.prepare(sql).all(...parameters)) as Row[];
  }

  /** The `id` column of each row. */
  ids(sql: string, ...parameters: Parameter[]): number[] {
    return this.all<{ id: number }>(sql, ...parameters).map((row) => row.id);
  }

  /** Gives the id of the row, if it inserts one. */
  run(sql: string, ...parameters: Parameter[]): number {
    return Number(this.guarded(() => this.prepare(sql).run(...parameters)).lastInsertRowid);
  }

  /** The keys of `row` are column names, and never come from a user. */
  insert(table: string, row: Record<string, string | number | Buffer | null>): number {
    const columns = Object.keys(row);
    const values = columns.map((column) => `@${column}`);
    return this.run(`INSERT INTO ${table} ("${columns.join('","')}") VALUES (${values.join()})`, row);
  }

  update(table: string, id: number, fields: Record<string, string | number | null>): void {
    const assignments = Object.keys(fields).map((column) => `${column} = @${column}`);
    this.run(`UPDATE ${table} SET ${assignments.join()} WHERE id = @id`, { ...fields, id });
  }

  /** Transactions nest. */
  transaction<Value>(work: () => Value): Value {
    this.checkWritable();
    return this.nest(work);
  }

  /**
   * A transaction that does not wait for the disk, for what a replay would write again. A power cut may undo
   * it, but only together with all that came after it, and the next plain transaction makes it safe.
   */
  replayable<Value>(work: () => Value): Value {
    if (this.depth > 0) return this.transaction(work);
    this.sqlite.exec('PRAGMA synchronous = NORMAL');
    try {
      // This skips `checkWritable`. Nothing relies on this commit yet, so the files can be checked at the next
      // durable one.
      return this.nest(work);
    } finally {
      this.sqlite.exec('PRAGMA synchronous = FULL');
    }
  }

  /**
   * A transaction that commits at once, and resolves when it is on the disk. The wait blocks nothing, and is
   * shared with the others of its time. Nothing outside the master may rely on it before then.
   */
  groupCommit<Value>(work: () => Value): Promise<Value> {
    this.checkWritable();
    const value = this.replayable(work);
    return this.syncs.request().then(() => value);
  }

  /** Resolves once no group commit is waiting. */
  settled(): Promise<void> {
    return this.syncs.idle();
  }

  /** Gives a little of the unused space back to the disk. False once there is no more. */
  shrink(): boolean {
    this.checkWritable();
    const unused = (): unknown => this.sqlite.pragma('freelist_count', { simple: true });
    const before = unused();
    if (before === 0) return false;
    this.guarded(() => {
      this.sqlite.exec(`PRAGMA incremental_vacuum(${PAGES_PER_SHRINK})`);
      // The file is cut only at a checkpoint. This kind waits for no reader, such as a backup.
      this.sqlite.pragma('wal_checkpoint(PASSIVE)');
    });
    return unused() !== before;
  }

  /** Fails the database if one of its files is gone, since what is written from then on would be lost. */
  checkFiles(): void {
    for (const [index, file] of this.files.entries()) {
      const loss = this.failure ? undefined : file.loss();
      // SQLite itself empties the journal, at the request of any program.
      if (!loss || (index > 0 && loss === 'emptied')) continue;
      const kind = index > 0 ? 'journal' : loss === 'emptied' ? 'content' : 'file';
      this.fail({
        kind,
        message: `The database file ${file.path} was ${loss} while the master was running.`,
      });
    }
  }

  /** Refuses every write from now on. Reading goes on as far as it can. */
  fail(failure: DatabaseFailure): void {
    if (this.failure) return;
    this.failure = failure;
    this.onFailure(failure);
  }

  /**
   * Moves the journal's commits into the database, even if either has lost its name, and empties it so that it
   * cannot be applied to another database. False if a reader is in the way.
   */
  flushJournal(): boolean {
    return this.sqlite.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0;
  }

  /** Copies what this connection sees, which may be in files that have no name any more. */
  async copyTo(file: string): Promise<void> {
    writeFileSync(file, '', { mode: 0o600 });
    await this.sqlite.backup(file);
  }

  close(): void {
    this.writeAheadLog.close();
    this.sqlite.close();
  }

  private nest<Value>(work: () => Value): Value {
    this.depth += 1;
    try {
      return this.guarded(() => this.atomically(work)) as Value;
    } finally {
      if (--this.depth === 0) this.abortError = undefined;
    }
  }

  private prepare(sql: string): Sqlite.Statement {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(withStablePlan(sql));
    this.statements.set(sql, statement);
    if (!statement.readonly) this.checkWritable();
    return statement;
  }

  private checkWritable(): void {
    if (this.depth === 0) this.checkFiles();
    if (this.failure)
      throw new UserError('failed', `The farm has stopped, and stores nothing. ${this.failure.message}`);
  }

  /** Stops a transaction for good at a full disk, since SQLite may have undone some of it already. */
  private guarded<Value>(work: () => Value): Value {
    if (this.abortError) throw this.abortError;
    try {
      return work();
    } catch (error) {
      this.raise(error);
    }
  }

  private raise(error: unknown): never {
    if (isDamage(error)) {
      const message = `The database ${this.sqlite.name} is damaged: ${messageOf(error)}.`;
      this.checkFiles();
      this.fail({ kind: 'damage', message });
      throw new UserError('failed', `${message} Run "headrace doctor".`);
    }
    if (!isDiskFull(error)) throw error;
    const diskFull = new UserError('failed', "The master's disk is full. Free disk space, and try again.");
    if (this.depth > 0) this.abortError = diskFull;
    this.onDiskFull();
    throw diskFull;
  }

  private migrate(steps: readonly string[]): void {
    syncThroughDriveCache(this.sqlite);
    const version = formatOf(this.sqlite, steps.length);
    if (version > 0 && version < steps.length) keepBeforeMigration(this.sqlite, version);
    // Only takes effect on a new file, and lets deleted logs give their space back later.
    this.sqlite.pragma('auto_vacuum = INCREMENTAL');
    this.sqlite.pragma('journal_mode = WAL');
    this.sqlite.pragma(`journal_size_limit = ${KEPT_JOURNAL_BYTES}`);
    this.sqlite.pragma('synchronous = FULL');
    this.sqlite.pragma('foreign_keys = ON');
    // With this, a row that REPLACE removes fires the triggers for deletions too.
    this.sqlite.pragma('recursive_triggers = ON');
    steps.slice(version).forEach((sql, index) => {
      this.transaction(() => {
        this.sqlite.exec(sql);
        this.sqlite.pragma(`user_version = ${version + index + 1}`);
      });
    });
  }
}

function openPrivately(file: string): Sqlite.Database {
  try {
    // The database holds the master's token, so only its owner may read it. SQLite gives its other files the same
    // mode.
    if (file !== ':memory:') appendFileSync(file, '', { mode: 0o600 });
    return new Sqlite(file);
  } catch (error) {
    throw explainFailure(file, error);
  }
}

/** Throws if a row is missing that a foreign key, or the caller's own write, guarantees. */
export function required<Row>(row: Row | undefined, what: string): Row {
  if (row === undefined) throw new Error(`The database has no ${what}.`);
  return row;
}

/** One page of a list that is ordered newest first: at most `limit` rows, with ids below `before`. */
export interface Slice {
  readonly before: number;
  readonly limit: number;
}
