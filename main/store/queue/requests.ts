import type { Announce } from '../../model/events.ts';
import type { Result } from '../../model/result.ts';
import { type Database, required } from '../database/database.ts';

/** One builder's share of a build set. */
export interface Request {
  readonly id: number;
  readonly buildset: number;
  readonly builder: string;
  /** The id of the definition that came with it. Null follows `farm.yaml`. */
  readonly definition: number | null;
  readonly priority: number;
  /** 0 if it is in its set only because another request needs it. */
  readonly isAsked: number;
  /** 1 until all the requests that it needs have passed. */
  readonly isBlocked: number;
  /** The request of a newer set that it was merged into, whose build and result it gets. */
  readonly mergedInto: number | null;
  readonly build: number | null;
  /** The earlier build that answered it, if it was not built. */
  readonly reusedFrom: number | null;
  /** 1 once it is known that no earlier build with the same `inputs` can answer it. */
  readonly hasNewInputs: number;
  readonly retries: number;
  /** 1 if a failure in its matrix ended it. */
  readonly isFailedFast: number;
  /** Why no worker of the farm can serve it, if that is so. */
  readonly unservable: string | null;
  /** Why a workflow's job was skipped. Such a skip does not keep its set or its commit from passing. */
  readonly skipReason: string | null;
  /** JSON: the concurrency groups of a workflow's job, once it is known to run. */
  readonly concurrency: string | null;
  /** 1 once nothing in its workflow holds a job back. */
  readonly isAdmitted: number;
  readonly result: Result | null;
}

export type RequestState = 'blocked' | 'queued' | 'building' | 'finished';

type NewRequest = Omit<
  Request,
  | 'id'
  | 'mergedInto'
  | 'build'
  | 'hasNewInputs'
  | 'retries'
  | 'isFailedFast'
  | 'unservable'
  | 'skipReason'
  | 'concurrency'
  | 'isAdmitted'
>;
type Progress = Pick<
  Request,
  | 'isBlocked'
  | 'mergedInto'
  | 'build'
  | 'reusedFrom'
  | 'hasNewInputs'
  | 'retries'
  | 'result'
  | 'isFailedFast'
  | 'unservable'
  | 'skipReason'
  | 'concurrency'
  | 'isAdmitted'
  | 'definition'
  | 'priority'
>;

// These conditions repeat those of the partial indexes word for word, or SQLite could not use the indexes.
const WAITING = 'build IS NULL AND result IS NULL';
const QUEUED = `${WAITING} AND NOT isBlocked`;

export function stateOf({ isBlocked, build, result }: Request): RequestState {
  if (result !== null) return 'finished';
  if (build !== null) return 'building';
  return isBlocked ? 'blocked' : 'queued';
}

/** Whether a request is blocked or queued. */
export function isWaiting({ build, result }: Request): boolean {
  return build === null && result === null;
}

export class Requests {
  private changed = new Set<number>();

  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  /** `needs` are the ids of requests of the same set. */
  add(request: NewRequest, needs: readonly number[]): number {
    const id = this.database.insert('requests', request);
    if (needs.length > 0)
      this.database.run('INSERT INTO needs SELECT ?, value FROM json_each(?)', id, JSON.stringify(needs));
    this.changed.add(id);
    this.announce({ type: 'request', id });
    this.announce({ type: 'builder', name: request.builder });
    return id;
  }

  update(request: Request, fields: Partial<Progress>): void {
    this.database.update('requests', request.id, fields);
    this.changed.add(request.id);
    this.announce({ type: 'request', id: request.id });
    this.announce({ type: 'buildset', id: request.buildset });
    this.announce({ type: 'builder', name: request.builder });
  }

  /** The requests that were written since the last call, even if that was then rolled back. */
  takeChangedIds(): number[] {
    const ids = [...this.changed];
    this.changed = new Set();
    return ids;
  }

  find(id: number): Request | undefined {
    return this.database.get('SELECT * FROM requests WHERE id = ?', id);
  }

  get(id: number): Request {
    return required(this.find(id), `request ${id}`);
  }

  /** Oldest first. */
  queuedIds(): number[] {
    return this.database.ids(`SELECT id FROM requests INDEXED BY queuedRequests WHERE ${QUEUED} ORDER BY id`);
  }

  /** For each priority among the other queued requests, when the oldest with it was submitted. */
  oldestByPriority(except: number): { priority: number; submittedAt: number }[] {
    return this.database.all(
      `SELECT priority, min((SELECT submittedAt FROM buildsets WHERE id = buildset)) AS submittedAt
       FROM requests INDEXED BY queuedRequests WHERE ${QUEUED} AND id != ? GROUP BY priority`,
      except,
    );
  }

  /** The requests that are blocked or queued, oldest first. */
  waiting(): Request[] {
    return this.database.all(
      `SELECT * FROM requests INDEXED BY unfinishedRequests WHERE ${WAITING} ORDER BY id`,
    );
  }

  countQueued(builder: string): number {
    const sql = `SELECT count(*) AS count FROM requests WHERE builder = ? AND ${QUEUED}`;
    return this.database.get<{ count: number }>(sql, builder)?.count ?? 0;
  }

  /** The queued requests of a builder for which no earlier build was found. */
  withNewInputs(builder: string): Request[] {
    return this.database.all(
      `SELECT * FROM requests WHERE builder = ? AND ${QUEUED} AND hasNewInputs`,
      builder,
    );
  }

  /** When the request that has waited longest was submitted. */
  queuedSince(): number | undefined {
    const oldest = `SELECT min(buildset) FROM requests INDEXED BY queuedRequests WHERE ${QUEUED}`;
    const sql = `SELECT submittedAt FROM buildsets WHERE id = (${oldest})`;
    return this.database.get<{ submittedAt: number }>(sql)?.submittedAt;
  }

  buildersWaitingFor(change: number): string[] {
    const sql = `
      SELECT DISTINCT builder FROM buildsetChanges JOIN requests USING (buildset)
      WHERE change = ? AND ${WAITING} ORDER BY builder`;
    return this.database.all<{ builder: string }>(sql, change).map(({ builder }) => builder);
  }

  /** A set's requests, in the order of its plan. */
  ofBuildset(buildset: number): Request[] {
    return this.database.all('SELECT * FROM requests WHERE buildset = ? ORDER BY id', buildset);
  }

  hasUnfinished(buildset: number): boolean {
    const sql = 'SELECT 1 FROM requests INDEXED BY unfinishedRequests WHERE buildset = ? AND result IS NULL';
    return this.database.get(sql, buildset) !== undefined;
  }

  ofBuild(build: number): Request[] {
    return this.database.all('SELECT * FROM requests WHERE build = ? ORDER BY id', build);
  }

  /** For each request of a set that needs any, the ids of those that it needs. */
  needsWithin(buildset: number): Map<number, number[]> {
    const sql = `SELECT request, json_group_array(need ORDER BY need) AS needs
      FROM requests JOIN needs ON request = id WHERE buildset = ? GROUP BY request`;
    const rows = this.database.all<{ request: number; needs: string }>(sql, buildset);
    return new Map(rows.map(({ request, needs }) => [request, JSON.parse(needs) as number[]]));
  }

  /** The requests that a request needs, in the order of the plan. */
  neededBy(id: number): Request[] {
    const sql = 'SELECT requests.* FROM needs JOIN requests ON id = need WHERE request = ? ORDER BY id';
    return this.database.all(sql, id);
  }

  hasUnfinishedNeeds(id: number): boolean {
    const sql = 'SELECT 1 FROM needs JOIN requests ON id = need WHERE request = ? AND result IS NULL';
    return this.database.get(sql, id) !== undefined;
  }

  /** The unfinished requests that need this one, less those that a newer set has taken over. */
  blockedBy(id: number): Request[] {
    const sql = `SELECT requests.* FROM needs JOIN requests ON id = request
      WHERE need = ? AND result IS NULL AND mergedInto IS NULL ORDER BY id`;
    return this.database.all(sql, id);
  }

  /** All the requests that need this one, directly or through others. */
  downstreamOf(id: number): Request[] {
    const sql = `WITH RECURSIVE downstream (id) AS (
        SELECT request FROM needs WHERE need = ? UNION SELECT request FROM downstream JOIN needs ON need = id
      ) SELECT requests.* FROM downstream JOIN requests USING (id) ORDER BY builder`;
    return this.database.all(sql, id);
  }

  /** All the requests that this one needs, directly or through others. */
  upstreamOf(id: number): Request[] {
    const sql = `WITH RECURSIVE upstream (id) AS (
        SELECT need FROM needs WHERE request = ? UNION SELECT need FROM upstream JOIN needs ON request = id
      ) SELECT requests.* FROM upstream JOIN requests USING (id) ORDER BY id`;
    return this.database.all(sql, id);
  }

  /** Makes whatever needs one request need another too. */
  shareDependents(from: number, to: number): void {
    this.database.run('INSERT OR IGNORE INTO needs SELECT request, ? FROM needs WHERE need = ?', to, from);
  }

  /** The unfinished requests that use a concurrency group. */
  withConcurrency(): Request[] {
    const sql =
      "SELECT * FROM requests INDEXED BY unfinishedRequests WHERE result IS NULL AND concurrency != '[]'";
    return this.database.all(sql);
  }

  /** The unfinished requests that were merged into this one. */
  mergedInto(id: number): Request[] {
    return this.database.all('SELECT * FROM requests WHERE mergedInto = ? AND result IS NULL', id);
  }
}
