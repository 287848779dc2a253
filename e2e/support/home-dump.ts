import { hostname, userInfo } from 'node:os';
import Sqlite from 'better-sqlite3';
import { packBlock, unpackBlock } from '../../agent/protocol/output-block.ts';

/** Matches an absolute path, or a line of an environment listing. */
const TELLTALE = /(?<![\w./*<-])\/(?:home|Users|tmp|var|private|usr|root|opt)\/\S*|\b(?:PATH|HOME)=.*/;

/** The statements that make a database's tables and indexes, in order. */
export function schemaOf(sqlite: Sqlite.Database): string[] {
  const sql = "SELECT sql FROM sqlite_schema WHERE name NOT LIKE 'sqlite_%' ORDER BY rowid";
  return sqlite.prepare(sql).pluck().all() as string[];
}

/** A database as SQL, without its token or its workers' PATH, and with this machine's names and these folders blotted out. */
export function dumpAnonymously(file: string, folders: readonly string[]): string {
  const sqlite = new Sqlite(file);
  const names = [...folders, hostname(), userInfo().username].map((name) => RegExp.escape(name));
  const known = new RegExp(`(?<!\\w)(?:${names.join('|')})(?!\\w)`, 'g');

  // The length stays, so that the index of each log stays true.
  function blot(text: string): string {
    const blotted = text.replace(known, (name) => 'x'.repeat(name.length));
    const [leak] = TELLTALE.exec(blotted) ?? [];
    if (leak) throw new Error(`The home tells of this machine: ${leak}`);
    return blotted;
  }
  const blotBytes = (bytes: Buffer): Buffer => Buffer.from(blot(bytes.toString('latin1')), 'latin1');

  function literal(table: string, value: unknown): string {
    if (typeof value === 'string') return `'${blot(value).replaceAll("'", "''")}'`;
    if (!Buffer.isBuffer(value)) return JSON.stringify(value);
    const bytes =
      table === 'logBlocks'
        ? packBlock(unpackBlock(value).map((chunk) => ({ ...chunk, bytes: blotBytes(chunk.bytes) })))
        : blotBytes(value);
    return `X'${bytes.toString('hex')}'`;
  }

  try {
    sqlite.exec("DELETE FROM settings WHERE key IN ('token', 'farmId'); DELETE FROM sessions");
    sqlite.exec("UPDATE stepEnvironments SET json = json_remove(json, '$.searchPath')");
    const tables = sqlite.prepare(
      "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%'",
    );
    const inserts = (tables.pluck().all() as string[]).flatMap((table) =>
      (sqlite.prepare(`SELECT * FROM ${table}`).raw().all() as unknown[][]).map(
        (row) => `INSERT INTO ${table} VALUES (${row.map((value) => literal(table, value)).join(', ')})`,
      ),
    );
    const pragmas = ['auto_vacuum', 'user_version'].map(
      (name) => `PRAGMA ${name} = ${String(sqlite.pragma(name, { simple: true }))}`,
    );
    return [...pragmas, 'PRAGMA foreign_keys = OFF', 'BEGIN', ...schemaOf(sqlite), ...inserts, 'COMMIT']
      .map((statement) => `${statement};\n`)
      .join('');
  } finally {
    sqlite.close();
  }
}
