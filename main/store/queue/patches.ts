import type { Patch } from '../../model/source/patch.ts';
import { type Database, required } from '../database/database.ts';

/** What try builds build. The commit made from a patch lives in a mirror, which may be deleted. */
export class Patches {
  constructor(private readonly database: Database) {}

  add({ repository, base, data }: Patch): number {
    return this.database.insert('patches', { repository, base, data });
  }

  get(id: number): Patch {
    return required(
      this.database.get<Patch>('SELECT repository, base, data FROM patches WHERE id = ?', id),
      `patch ${id}`,
    );
  }

  baseOf(id: number): string {
    return required(this.database.get<Patch>('SELECT base FROM patches WHERE id = ?', id), `patch ${id}`)
      .base;
  }

  /** The sets that people submitted, newest first, without those that they triggered. */
  recentBuildsets(limit: number): number[] {
    const sql =
      'SELECT id FROM buildsets WHERE patch IS NOT NULL AND parentStep IS NULL ORDER BY patch DESC, id DESC LIMIT ?';
    return this.database.ids(sql, limit);
  }
}
