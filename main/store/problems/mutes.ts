import type { Announce } from '../../model/events.ts';
import type { TestName } from '../../model/findings.ts';
import type { Database } from '../database/database.ts';

export interface Mute extends TestName {
  readonly id: number;
  /** Null for every builder. */
  readonly builder: string | null;
  readonly reason: string;
  readonly owner: string;
  readonly until: number;
}

/** The tests whose failures do not fail a build. */
export class Mutes {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  /** Replaces any earlier mute for the same test and builder. */
  add(mute: Omit<Mute, 'id'>, now: number): Mute {
    this.announce({ type: 'problems' });
    return this.database.transaction(() => {
      const sql = 'DELETE FROM mutes WHERE until <= ? OR (builder IS ? AND suite = ? AND name = ?)';
      this.database.run(sql, now, mute.builder, mute.suite, mute.name);
      return { ...mute, id: this.database.insert('mutes', mute) };
    });
  }

  /** False if there is no such mute. */
  remove(id: number): boolean {
    this.announce({ type: 'problems' });
    return this.database.ids('DELETE FROM mutes WHERE id = ? RETURNING id', id).length > 0;
  }

  of(builder: string, { suite, name }: TestName, now: number): Mute | undefined {
    const sql = `SELECT * FROM mutes WHERE name = ? AND suite = ? AND coalesce(builder = ?, true) AND until > ?
      ORDER BY until DESC`;
    return this.database.get(sql, name, suite, builder, now);
  }

  /** Newest first. */
  inForce(now: number): Mute[] {
    return this.database.all('SELECT * FROM mutes WHERE until > ? ORDER BY id DESC', now);
  }
}
