import type { AuditEntry } from '../../model/views/farm/audit.ts';
import type { Database, Slice } from '../database/database.ts';

export type NewAuditEntry = Omit<AuditEntry, 'id' | 'time'>;
type Row = NewAuditEntry & { readonly id: number; readonly time: number };

const KEPT_ENTRIES = 100_000;
const MAX_SUBJECT_LENGTH = 300;

/** Who did what. Names are kept as they were, since an entry outlives its user and its subject. */
export class Audit {
  constructor(private readonly database: Database) {}

  add(entry: NewAuditEntry, time: number): void {
    this.database.transaction(() => {
      const subject = entry.subject.slice(0, MAX_SUBJECT_LENGTH);
      const id = this.database.insert('audit', { ...entry, subject, time });
      this.database.run('DELETE FROM audit WHERE id <= ?', id - KEPT_ENTRIES);
    });
  }

  /** Newest first. */
  list({ before, limit }: Slice, who: string | null): Row[] {
    const sql = `SELECT * FROM audit WHERE id < @before AND (@who IS NULL OR who = @who COLLATE NOCASE)
      ORDER BY id DESC LIMIT @limit`;
    return this.database.all(sql, { before, limit, who });
  }
}
