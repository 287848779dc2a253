import type { Database } from '../database/database.ts';

/** The commit that each action's ref stands for in a build set, so that all its jobs run the same code. */
export class ActionPins {
  constructor(private readonly database: Database) {}

  /** `action` is `owner/name@ref`. */
  find(buildset: number, action: string): string | undefined {
    const sql = 'SELECT revision FROM actionPins WHERE buildset = ? AND action = ?';
    return this.database.get<{ revision: string }>(sql, buildset, action)?.revision;
  }

  /** Stores the commit for an action, unless another job has done so first. Gives the commit that is stored. */
  pin(buildset: number, action: string, revision: string): string {
    this.database.run('INSERT OR IGNORE INTO actionPins VALUES (?, ?, ?)', buildset, action, revision);
    return this.find(buildset, action) ?? revision;
  }
}
