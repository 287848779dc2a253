import type { Need } from '../model/resource.ts';
import type { Database } from './database/database.ts';

export interface Holding {
  readonly id: number;
  readonly build: number;
  /** Null for what the build as a whole holds. */
  readonly step: number | null;
  readonly worker: string;
  readonly needs: readonly Need[];
  readonly since: number;
  /** True if the build is over, but its command may still be running on a worker that is offline. */
  readonly unconfirmed: boolean;
  /** When that command's `maxTime` will have ended it. */
  readonly expiresAt: number | null;
}

type Row = Omit<Holding, 'needs' | 'unconfirmed'> & { needs: string; unconfirmed: number };

export class Holdings {
  constructor(private readonly database: Database) {}

  add(holding: Omit<Holding, 'id' | 'unconfirmed' | 'expiresAt'>): void {
    this.database.insert('holdings', { ...holding, needs: JSON.stringify(holding.needs) });
  }

  all(): Holding[] {
    return this.database.all<Row>('SELECT * FROM holdings ORDER BY id').map((row) => ({
      ...row,
      needs: JSON.parse(row.needs) as Need[],
      unconfirmed: row.unconfirmed === 1,
    }));
  }

  keepUnconfirmed(id: number, needs: readonly Need[], expiresAt: number | null): void {
    this.database.update('holdings', id, { needs: JSON.stringify(needs), unconfirmed: 1, expiresAt });
  }

  delete(id: number): void {
    this.database.run('DELETE FROM holdings WHERE id = ?', id);
  }
}
