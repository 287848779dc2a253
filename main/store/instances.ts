import type { Placement } from '../model/machine-name.ts';
import type { Database } from './database/database.ts';

export interface InstanceRecord extends Placement {
  readonly name: string;
  /** The type and the options are stored so that the instance can be ended, whatever `farm.yaml` says by then. */
  readonly type: string;
  readonly options: unknown;
  readonly startedAt: number;
  /** Null until the service has answered. */
  readonly id: string | null;
  readonly isStopping: boolean;
}

type Row = Omit<InstanceRecord, 'options' | 'isStopping'> & { options: string; isStopping: number };

/** The instances of on-demand workers, from before they are started until they are known to be gone. */
export class Instances {
  constructor(private readonly database: Database) {}

  save(record: InstanceRecord): void {
    this.database.run(
      'REPLACE INTO instances VALUES (@name, @worker, @instance, @type, @options, @startedAt, @id, @isStopping)',
      { ...record, options: JSON.stringify(record.options), isStopping: Number(record.isStopping) },
    );
  }

  all(): InstanceRecord[] {
    return this.database.all<Row>('SELECT * FROM instances ORDER BY startedAt').map((row) => ({
      ...row,
      options: JSON.parse(row.options) as unknown,
      isStopping: row.isStopping === 1,
    }));
  }

  delete(name: string): void {
    this.database.run('DELETE FROM instances WHERE name = ?', name);
  }
}
