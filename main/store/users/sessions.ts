import type { Database } from '../database/database.ts';
import { digestOf } from '../digest.ts';

/** The ids of a session's user, and of the token that began it. A session with no user is the farm owner's. */
export interface Session {
  readonly user: number | null;
  readonly token: number | null;
}

/** Browser sessions. Each ends with its user, and with its token. */
export class Sessions {
  constructor(private readonly database: Database) {}

  add(secret: string, { user, token }: Session, now: number, expiresAt: number): void {
    this.database.run('DELETE FROM sessions WHERE expiresAt <= ?', now);
    this.database.insert('sessions', { hash: digestOf(secret), user, token, expiresAt });
  }

  find(secret: string, now: number): Session | undefined {
    const sql = 'SELECT user, token FROM sessions WHERE hash = ? AND expiresAt > ?';
    return this.database.get(sql, digestOf(secret), now);
  }

  remove(secret: string): void {
    this.database.run('DELETE FROM sessions WHERE hash = ?', digestOf(secret));
  }

  removeAllOf(user: number): void {
    this.database.run('DELETE FROM sessions WHERE user = ?', user);
  }
}
