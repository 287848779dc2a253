import type { Properties } from '../model/farm.ts';
import type { TrustLevel } from '../model/policy.ts';
import type { Database, Slice } from './database/database.ts';

/** What a step left behind, and how it ended. The files are in the content store, listed by `tree`. */
export interface Cache {
  readonly id: number;
  readonly key: string;
  readonly level: TrustLevel;
  readonly tree: string;
  readonly size: number;
  readonly files: number;
  readonly paths: readonly string[];
  readonly result: 'success' | 'warnings';
  /** The properties that the step set. */
  readonly properties: Properties;
  /** The build that made it, which retention may have deleted. */
  readonly repository: string | null;
  readonly builder: string;
  readonly number: number;
  readonly step: string;
  readonly savedAt: number;
  readonly usedAt: number;
  readonly hits: number;
}

export type NewCache = Omit<Cache, 'id' | 'usedAt' | 'hits'>;
export type CacheFilter = Partial<Pick<Cache, 'id' | 'repository'> & { builders: readonly string[] }>;
type Row = Omit<Cache, 'paths' | 'properties'> & { paths: string; properties: string };

const COMPLETE = 'SELECT * FROM caches WHERE pendingFor IS NULL';
const MATCHING = `pendingFor IS NULL AND (@id IS NULL OR id = @id)
  AND (@builders IS NULL OR builder IN (SELECT value FROM json_each(@builders)))
  AND (@repository IS NULL OR repository = @repository)`;

export class Caches {
  constructor(private readonly database: Database) {}

  /** Records a cache whose files are still on their way from a build's worker, so that they are not swept away. */
  addPending(cache: NewCache, build: number): number {
    const json = { paths: JSON.stringify(cache.paths), properties: JSON.stringify(cache.properties) };
    return this.database.insert('caches', { ...cache, ...json, usedAt: cache.savedAt, pendingFor: build });
  }

  setSize(id: number, size: number): void {
    this.database.update('caches', id, { size });
  }

  /** Makes a pending cache the one for its key and level. */
  complete(id: number, now: number): void {
    this.database.transaction(() => {
      const sql = `DELETE FROM caches WHERE pendingFor IS NULL AND id != @id
        AND (key, level) = (SELECT key, level FROM caches WHERE id = @id)`;
      this.database.run(sql, { id });
      this.database.update('caches', id, { pendingFor: null, usedAt: now });
    });
  }

  /** The cache of the first of these levels that has one. */
  find(key: string, levels: readonly TrustLevel[]): Cache | undefined {
    const rows = this.database.all<Row>(`${COMPLETE} AND key = ?`, key);
    const [row] = levels.flatMap((level) => rows.filter((each) => each.level === level));
    return row && parse(row);
  }

  /** The newest cache of a level whose key begins with `prefix`. */
  findByPrefix(prefix: string, level: TrustLevel): Cache | undefined {
    const sql = `${COMPLETE} AND key >= @prefix AND key < @prefix || char(0x10ffff) AND level = @level
      ORDER BY id DESC LIMIT 1`;
    const row = this.database.get<Row>(sql, { prefix, level });
    return row && parse(row);
  }

  recordHit(id: number, now: number): void {
    this.database.run('UPDATE caches SET usedAt = ?, hits = hits + 1 WHERE id = ?', now, id);
  }

  /** Newest first. */
  list(filter: CacheFilter, { before, limit }: Slice): Cache[] {
    const sql = `SELECT * FROM caches WHERE ${MATCHING} AND id < @before ORDER BY id DESC LIMIT @limit`;
    return this.database.all<Row>(sql, { ...parametersOf(filter), before, limit }).map(parse);
  }

  /** The most recently used first. */
  byUse(): Pick<Cache, 'id' | 'size' | 'usedAt'>[] {
    return this.database.all(
      'SELECT id, size, usedAt FROM caches WHERE pendingFor IS NULL ORDER BY usedAt DESC, id DESC',
    );
  }

  usage(filter: CacheFilter = {}): { count: number; size: number } {
    const sql = `SELECT count(*) AS count, total(size) AS size FROM caches WHERE ${MATCHING}`;
    return this.database.get(sql, parametersOf(filter)) ?? { count: 0, size: 0 };
  }

  /** The trees of all caches, even pending ones. */
  trees(): string[] {
    return this.database.all<{ tree: string }>('SELECT DISTINCT tree FROM caches').map(({ tree }) => tree);
  }

  remove(ids: readonly number[]): void {
    if (ids.length === 0) return;
    this.database.run('DELETE FROM caches WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(ids));
  }

  removeMatching(filter: CacheFilter): void {
    this.database.run(`DELETE FROM caches WHERE ${MATCHING}`, parametersOf(filter));
  }

  /** The pending caches whose builds have ended. */
  abandoned(): number[] {
    const sql = `SELECT id FROM caches WHERE pendingFor IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM builds WHERE builds.id = pendingFor AND builds.result IS NULL)`;
    return this.database.all<{ id: number }>(sql).map(({ id }) => id);
  }
}

function parametersOf({ id, builders, repository }: CacheFilter): Record<string, string | number | null> {
  return {
    id: id ?? null,
    builders: builders ? JSON.stringify(builders) : null,
    repository: repository ?? null,
  };
}

function parse(row: Row): Cache {
  return {
    ...row,
    paths: JSON.parse(row.paths) as string[],
    properties: JSON.parse(row.properties) as Properties,
  };
}
