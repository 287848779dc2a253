import type { Database } from '../database/database.ts';

/** Which steps were given which secrets, by name. */
export class SecretUses {
  constructor(private readonly database: Database) {}

  add(step: number, name: string): void {
    this.database.run('INSERT OR IGNORE INTO secretUses (step, name) VALUES (?, ?)', step, name);
  }

  /** The secrets that were given to the earlier steps of the same build, on any of its machines. */
  before(step: number): string[] {
    const sql = `SELECT DISTINCT secretUses.name FROM steps AS own
      JOIN steps AS earlier ON earlier.build = own.build
        AND coalesce(earlier.origin, earlier.position) < coalesce(own.origin, own.position)
      JOIN secretUses ON secretUses.step = earlier.id WHERE own.id = ?`;
    return this.database.all<{ name: string }>(sql, step).map(({ name }) => name);
  }
}
