import type { Announce } from '../model/events.ts';
import type { Report } from '../sdk/report.ts';
import type { Database } from './database/database.ts';
import { type Setting, Settings } from './settings.ts';

export interface OutboxMessage {
  readonly id: number;
  readonly report: Report;
  /** The recipients that need no further attempt. */
  readonly settled: readonly string[];
}

export interface ReporterRecord {
  readonly sentAt: number | null;
  readonly error: string | null;
  readonly errorAt: number | null;
  /** 1 if nothing has been delivered since the error. */
  readonly isFailing: number;
}

interface Addressee {
  readonly name: string;
  readonly type: string;
}

const UNUSED: ReporterRecord = { sentAt: null, error: null, errorAt: null, isFailing: 0 };

/** The reports that are still to be delivered, and how each reporter has fared. */
export class Outbox {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add({ name, type }: Addressee, report: Report): void {
    this.database.insert('outbox', { reporter: name, type, report: JSON.stringify(report) });
    this.announce({ type: 'reporter', name });
  }

  oldest(reporter: string): OutboxMessage | undefined {
    const sql = 'SELECT id, report, settled FROM outbox WHERE reporter = ? ORDER BY id LIMIT 1';
    const row = this.database.get<{ id: number; report: string; settled: string }>(sql, reporter);
    return (
      row && {
        id: row.id,
        report: JSON.parse(row.report) as Report,
        settled: JSON.parse(row.settled) as string[],
      }
    );
  }

  count(reporter: string): number {
    const sql = 'SELECT count(*) AS count FROM outbox WHERE reporter = ?';
    return this.database.get<{ count: number }>(sql, reporter)?.count ?? 0;
  }

  /** The reporters that have reports to deliver. */
  waitingReporters(): string[] {
    const sql = 'SELECT DISTINCT reporter FROM outbox';
    return this.database.all<{ reporter: string }>(sql).map(({ reporter }) => reporter);
  }

  setSettled(id: number, recipients: readonly string[]): void {
    this.database.update('outbox', id, { settled: JSON.stringify(recipients) });
  }

  remove(id: number): void {
    const sql = 'DELETE FROM outbox WHERE id = ? RETURNING reporter AS name';
    for (const { name } of this.database.all<{ name: string }>(sql, id))
      this.announce({ type: 'reporter', name });
  }

  /** Drops all but the newest `kept` reports, and tells whether there were any to drop. */
  trim(reporter: string, kept: number): boolean {
    const older = 'SELECT id FROM outbox WHERE reporter = ? ORDER BY id DESC LIMIT -1 OFFSET ?';
    const dropped = this.database.ids(
      `DELETE FROM outbox WHERE id IN (${older}) RETURNING id`,
      reporter,
      kept,
    );
    this.announce({ type: 'reporter', name: reporter });
    return dropped.length > 0;
  }

  /** Forgets every other reporter, and what was meant for another type under one of these names. */
  keepOnly(reporters: readonly Addressee[]): void {
    const json = JSON.stringify(reporters.map(({ name, type }) => [name, type]));
    this.database.transaction(() => {
      this.database.run(
        'DELETE FROM outbox WHERE (reporter, type) NOT IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))',
        json,
      );
      this.database.run(
        'DELETE FROM reporterRecords WHERE reporter NOT IN (SELECT value ->> 0 FROM json_each(?))',
        json,
      );
      this.database.run(
        "DELETE FROM settings WHERE key GLOB 'reporter/*' AND key NOT IN (SELECT 'reporter/' || (value ->> 0) FROM json_each(?))",
        json,
      );
    });
  }

  /** What a reporter keeps for itself. */
  stateOf(reporter: string): Setting<unknown> {
    return new Settings(this.database).of(`reporter/${reporter}`);
  }

  recordOf(reporter: string): ReporterRecord {
    const sql = 'SELECT sentAt, error, errorAt, isFailing FROM reporterRecords WHERE reporter = ?';
    return this.database.get<ReporterRecord>(sql, reporter) ?? UNUSED;
  }

  recordDelivery(reporter: string, sentAt: number): void {
    this.record(reporter, { sentAt, isFailing: 0 });
  }

  recordRecovery(reporter: string): void {
    this.record(reporter, { isFailing: 0 });
  }

  recordError(reporter: string, error: string, errorAt: number): void {
    this.record(reporter, { error, errorAt, isFailing: 1 });
  }

  private record(reporter: string, fields: Partial<ReporterRecord>): void {
    this.database.run(
      'REPLACE INTO reporterRecords VALUES (@reporter, @sentAt, @error, @errorAt, @isFailing)',
      { reporter, ...this.recordOf(reporter), ...fields },
    );
    this.announce({ type: 'reporter', name: reporter });
  }
}
