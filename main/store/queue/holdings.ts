import type { ResourceShare } from '../../model/resource.ts';
import type { Database } from '../database/database.ts';

export interface Holding {
  readonly id: number;
  readonly build: number;
  /** Null for what the build as a whole holds. */
  readonly step: number | null;
  /** Set for what a part of a split build holds on a machine that has joined. */
  readonly part: number | null;
  readonly worker: string;
  readonly shares: readonly ResourceShare[];
  readonly since: number;
  /** True if the build is over, but its command may still be running on a worker that is offline. */
  readonly unconfirmed: boolean;
  /** When that command's `maxTime` will have ended it. */
  readonly expiresAt: number | null;
}

type Row = Omit<Holding, 'shares' | 'unconfirmed'> & { shares: string; unconfirmed: number };

export class Holdings {
  constructor(private readonly database: Database) {}

  add(holding: Omit<Holding, 'id' | 'unconfirmed' | 'expiresAt'>): void {
    this.database.insert('holdings', { ...holding, shares: JSON.stringify(holding.shares) });
  }

  all(): Holding[] {
    return this.database.all<Row>('SELECT * FROM holdings ORDER BY id').map((row) => ({
      ...row,
      shares: JSON.parse(row.shares) as ResourceShare[],
      unconfirmed: row.unconfirmed === 1,
    }));
  }

  keepUnconfirmed(id: number, shares: readonly ResourceShare[], expiresAt: number | null): void {
    this.database.update('holdings', id, { shares: JSON.stringify(shares), unconfirmed: 1, expiresAt });
  }

  delete(id: number): void {
    this.database.run('DELETE FROM holdings WHERE id = ?', id);
  }
}
