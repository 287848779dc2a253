import { type BuildFilter, conditionOf, namesBranches, parametersOf } from './build-filter.ts';
import type { Database, Slice } from '../database/database.ts';
import { COUNTS_FOR_STATUS } from '../policy-conditions.ts';

/** How many builds are looked at in one query for the first of each revision. */
const BATCH = 200;

/** The time that a build, or a part of a split build, spent on a worker. */
export interface WorkerTime {
  readonly build: number;
  readonly worker: string;
  readonly startedAt: number;
  readonly finishedAt: number | null;
}

/** Finds builds across builders. Its lists give their ids, newest first. */
export class Activity {
  constructor(private readonly database: Database) {}

  builds(filter: BuildFilter, { before, limit }: Slice): number[] {
    const { builders, branches, repository, ids, from, until } = filter;
    // Left to itself, SQLite would sort all the builds of the chosen builders, and not only the newest of each.
    const sql =
      builders && !ids && !namesBranches(filter)
        ? `SELECT DISTINCT builds.id FROM json_each(@builders) AS chosen CROSS JOIN builds WHERE builds.id IN (
             SELECT id FROM builds WHERE builder = chosen.value AND +id < @before AND +id >= @least
               AND ${conditionOf({ branches, repository })} ORDER BY number DESC LIMIT @limit)`
        : `SELECT id FROM builds WHERE id < @before AND id >= @least AND ${conditionOf(filter)}`;
    return this.database.ids(`${sql} ORDER BY 1 DESC LIMIT @limit`, {
      limit,
      least: from === undefined ? 0 : this.firstSince(from),
      before: until === undefined ? before : Math.min(before, this.firstSince(until)),
      ...parametersOf(filter),
    });
  }

  /** The first build of each revision, so that a rebuild does not move an old revision to the top. */
  firstOfRevisions(filter: BuildFilter, { before, limit }: Slice): number[] {
    const sql = `SELECT id FROM builds AS first
      WHERE id IN (SELECT value FROM json_each(@batch)) AND +revision IS NOT NULL AND ${COUNTS_FOR_STATUS}
        AND NOT EXISTS (SELECT 1 FROM builds INDEXED BY buildsByRevision
          WHERE revision = first.revision AND id < first.id AND ${COUNTS_FOR_STATUS} AND ${conditionOf(filter)})
      ORDER BY id DESC`;
    const found: number[] = [];
    for (let next: number | undefined = before; next !== undefined && found.length < limit;) {
      const batch = this.builds(filter, { before: next, limit: BATCH });
      found.push(...this.database.ids(sql, { batch: JSON.stringify(batch), ...parametersOf(filter) }));
      next = batch[BATCH - 1];
    }
    return found.slice(0, limit);
  }

  /** Each builder's latest build of a revision. */
  latestOfRevision(revision: string, filter: BuildFilter): number[] {
    return this.database.ids(
      `SELECT max(id) AS id FROM builds INDEXED BY buildsByRevision
       WHERE revision = @revision AND ${COUNTS_FOR_STATUS} AND ${conditionOf(filter)} GROUP BY builder ORDER BY 1 DESC`,
      { revision, ...parametersOf(filter) },
    );
  }

  /** The builds that ended in a period. Unlike the other lists, the first to end comes first. */
  finishedBetween(from: number, until: number, limit: number): number[] {
    const sql = 'SELECT id FROM builds WHERE finishedAt >= ? AND finishedAt < ? ORDER BY finishedAt LIMIT ?';
    return this.database.ids(sql, from, until, limit);
  }

  /**
   * The times of the builds that are running, and of the last `limit` to end after `from`. They are all that ran
   * after `since`, which is later than `from` if the limit was reached.
   */
  workerTimes(from: number, limit: number): { since: number; times: WorkerTime[] } {
    const cutOff =
      'SELECT finishedAt FROM builds WHERE finishedAt > ? ORDER BY finishedAt DESC LIMIT 1 OFFSET ?';
    const since = this.database.get<{ finishedAt: number }>(cutOff, from, limit)?.finishedAt ?? from;
    const times = this.database.all<WorkerTime>(
      `WITH recent AS (
         SELECT id, worker, startedAt, finishedAt FROM builds INDEXED BY buildsByEnd WHERE finishedAt > ?
         UNION ALL SELECT id, worker, startedAt, NULL FROM builds INDEXED BY runningBuilds WHERE result IS NULL)
       SELECT id AS build, worker, startedAt, finishedAt FROM recent
       UNION ALL SELECT build, parts.worker, parts.startedAt, coalesce(parts.finishedAt, recent.finishedAt)
         FROM recent CROSS JOIN parts ON build = recent.id`,
      since,
    );
    return { since, times };
  }

  /** Ids rise with the time of the start, so a span of time is a range of them. */
  private firstSince(time: number): number {
    const sql = 'SELECT id FROM builds WHERE startedAt >= ? ORDER BY startedAt, id LIMIT 1';
    return this.database.ids(sql, time)[0] ?? Number.MAX_SAFE_INTEGER;
  }
}
