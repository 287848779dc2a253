import type { Rename } from '../model/rename.ts';
import type { Database } from './database/database.ts';

/** Moves history from one name to another. Any column that is called after a kind holds names of that kind. */
export class Names {
  private readonly tables = new Map<string, string[]>();

  constructor(private readonly database: Database) {}

  hasBuilds(builder: string): boolean {
    return this.database.get('SELECT 1 FROM builds WHERE builder = ? LIMIT 1', builder) !== undefined;
  }

  /** The builders that have built under a project's name: its own, and those of its repository's pipeline. */
  buildersOfProject(name: string): string[] {
    // "0" is the character after "/", so the range holds the names that begin with the project's and a slash.
    const sql = `SELECT DISTINCT builder FROM builds
      WHERE builder = @name OR (builder > @name || '/' AND builder < @name || '0')`;
    return this.database.all<{ builder: string }>(sql, { name }).map(({ builder }) => builder);
  }

  hasVerdicts(repository: string): boolean {
    return (
      this.database.get('SELECT 1 FROM builderVerdicts WHERE repository = ? LIMIT 1', repository) !==
      undefined
    );
  }

  rename({ kind, from, to }: Rename): void {
    for (const name of this.tablesWith(kind))
      this.database.run(`UPDATE OR REPLACE "${name}" SET "${kind}" = ? WHERE "${kind}" = ?`, to, from);

    if (kind === 'worker') this.moveSettings('missing/', from, to);
    if (kind === 'scheduler') this.moveSettings('scheduler/*/', from, to);
    if (kind === 'repository' || kind === 'change source')
      for (const prefix of ['poller/', 'backlog/*/']) this.moveSettings(prefix, from, to);
  }

  /**
   * The tables that have a column. The answer is cached, since renaming a matrix renames up to a thousand builders at
   * once.
   */
  private tablesWith(column: string): string[] {
    const sql = `SELECT tables.name FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
       WHERE tables.type = 'table' AND columns.name = ?`;
    const tables =
      this.tables.get(column) ?? this.database.all<{ name: string }>(sql, column).map(({ name }) => name);
    this.tables.set(column, tables);
    return tables;
  }

  /** A valid name holds no character that is special in a glob. */
  private moveSettings(prefix: string, from: string, to: string): void {
    this.database.run(
      'UPDATE OR REPLACE settings SET key = substr(key, 1, length(key) - length(@from)) || @to WHERE key GLOB @pattern',
      { from, to, pattern: prefix + from },
    );
  }
}
