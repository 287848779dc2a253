import type { TestName } from '../../model/findings.ts';
import type { Database } from '../database/database.ts';

export interface FlakyTest extends TestName {
  readonly builder: string;
  readonly flakes: number;
  readonly lastFlakeAt: number;
}

/** For how long after its last flake a test counts as flaky. */
const MEMORY_MS = 30 * 86_400_000;

/** In SQL, that a row of `tests` flaked on its build's revision, or in the time before that build. */
export const IS_FLAKY = `EXISTS (
  SELECT 1 FROM builds JOIN flakes USING (builder)
  WHERE builds.id = tests.build AND flakes.name = tests.name AND flakes.suite = tests.suite
    AND (flakes.revision = builds.revision OR startedAt - seenAt BETWEEN 0 AND ${MEMORY_MS}))`;

/** The times that a test both passed and failed on one revision and builder. */
export class Flakes {
  constructor(private readonly database: Database) {}

  add(builder: string, { suite, name }: TestName, revision: string, seenAt: number): void {
    const sql = 'INSERT OR REPLACE INTO flakes VALUES (?, ?, ?, ?, ?)';
    this.database.run(sql, builder, suite, name, revision, seenAt);
  }

  /** Whether a test has flaked since that time, or not long before it, on one revision or on any. */
  isFlaky(builder: string, { suite, name }: TestName, time: number, revision: string | null = null): boolean {
    const sql = `SELECT 1 FROM flakes
      WHERE builder = ? AND name = ? AND suite = ? AND seenAt >= ? AND revision = coalesce(?, revision)`;
    return this.database.get(sql, builder, name, suite, time - MEMORY_MS, revision) !== undefined;
  }

  /** The flakiest first. */
  lately(builders: readonly string[], now: number, limit: number): FlakyTest[] {
    const sql = `
      SELECT builder, suite, name, count(*) AS flakes, max(seenAt) AS lastFlakeAt
      FROM flakes INDEXED BY flakesByTime WHERE builder IN (SELECT value FROM json_each(?)) AND seenAt >= ?
      GROUP BY builder, suite, name ORDER BY 4 DESC, 5 DESC LIMIT ?`;
    return this.database.all(sql, JSON.stringify(builders), now - MEMORY_MS, limit);
  }
}
