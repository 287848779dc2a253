import type { Announce } from '../model/events.ts';
import type { Result } from '../model/result.ts';
import { type Database, required } from './database.ts';

/** One builder's share of a build set. */
export interface Request {
  readonly id: number;
  readonly buildset: number;
  readonly builder: string;
  readonly priority: number;
  readonly build: number | null;
  readonly retries: number;
  readonly result: Result | null;
}

const QUEUED = 'build IS NULL AND result IS NULL';

export function isQueued(request: Request): boolean {
  return request.build === null && request.result === null;
}

export class Requests {
  private changed = new Set<number>();

  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add(request: Pick<Request, 'buildset' | 'builder' | 'priority'>): void {
    const id = this.database.insert('requests', request);
    this.changed.add(id);
    this.announce({ type: 'request', id });
    this.announce({ type: 'builder', name: request.builder });
  }

  update(request: Request, fields: Partial<Pick<Request, 'build' | 'retries' | 'result'>>): void {
    this.database.update('requests', request.id, fields);
    this.changed.add(request.id);
    this.announce({ type: 'request', id: request.id });
    this.announce({ type: 'buildset', id: request.buildset });
    this.announce({ type: 'builder', name: request.builder });
  }

  /** Those that were written since the last call, even if that was then rolled back. */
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

  /** Oldest first. */
  queued(): Request[] {
    return this.database.all(`SELECT * FROM requests INDEXED BY queuedRequests WHERE ${QUEUED} ORDER BY id`);
  }

  countQueued(builder: string): number {
    const sql = `SELECT count(*) AS count FROM requests WHERE builder = ? AND ${QUEUED}`;
    return this.database.get<{ count: number }>(sql, builder)?.count ?? 0;
  }

  /** When the request that has waited longest was submitted. */
  queuedSince(): number | undefined {
    const oldest = `SELECT min(buildset) FROM requests INDEXED BY queuedRequests WHERE ${QUEUED}`;
    const sql = `SELECT submittedAt FROM buildsets WHERE id = (${oldest})`;
    return this.database.get<{ submittedAt: number }>(sql)?.submittedAt;
  }

  buildersQueuedFor(change: number): string[] {
    const sql = `
      SELECT DISTINCT builder FROM buildsetChanges JOIN requests USING (buildset)
      WHERE change = ? AND ${QUEUED} ORDER BY builder`;
    return this.database.all<{ builder: string }>(sql, change).map(({ builder }) => builder);
  }

  /** The newest is looked at first, since it tends to finish last. */
  hasUnfinished(buildset: number): boolean {
    const sql = 'SELECT 1 FROM requests WHERE buildset = ? AND result IS NULL ORDER BY id DESC LIMIT 1';
    return this.database.get(sql, buildset) !== undefined;
  }

  ofBuildset(buildset: number): Request[] {
    return this.database.all('SELECT * FROM requests WHERE buildset = ? ORDER BY id', buildset);
  }

  ofBuild(build: number): Request[] {
    return this.database.all('SELECT * FROM requests WHERE build = ? ORDER BY id', build);
  }
}
