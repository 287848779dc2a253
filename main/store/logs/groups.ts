import type { Announce } from '../../model/events.ts';
import type { LogGroupView } from '../../model/views/builds/log.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { Database } from '../database/database.ts';

export type LogGroup = LogGroupView;

/** The most groups in one log. The lines of later groups are shown as ordinary lines. */
export const MAX_GROUPS = 5000;

/** The stretches of logs that fold, so that a viewer knows them without reading the log. */
export class LogGroups {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  /** Adds or replaces groups of a step's main log. */
  save(step: number, groups: readonly LogGroup[]): void {
    const [log] = this.database.ids('SELECT id FROM logs WHERE step = ? AND name = ?', step, MAIN_LOG);
    if (log === undefined) return;
    for (const { first, last, hasError } of groups)
      this.database.run('REPLACE INTO logGroups VALUES (?, ?, ?, ?)', log, first, last, Number(hasError));
    this.announce({ type: 'log', id: log });
  }

  ofLog(log: number): LogGroup[] {
    const sql = `SELECT firstRow AS first, lastRow AS last, hasError FROM logGroups
      WHERE log = ? ORDER BY firstRow LIMIT ${MAX_GROUPS}`;
    return this.database
      .all<Omit<LogGroup, 'hasError'> & { hasError: number }>(sql, log)
      .map((group) => ({ ...group, hasError: group.hasError === 1 }));
  }
}
