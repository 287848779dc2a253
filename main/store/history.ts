import type { Classified } from '../model/policy.ts';
import { type Database, required, type Slice } from './database/database.ts';
import { STARTS_DEPENDENTS } from './policy-conditions.ts';

/** A finished build, with the bytes that it takes. */
export interface BuildSize extends Classified {
  readonly id: number;
  readonly builder: string;
  readonly finishedAt: number;
  readonly logs: number;
  /** Null if it has none. */
  readonly artifacts: number | null;
}

/** The ids of the changes and build sets that schedulers may still submit. `all` means that they may submit any. */
export type Held = Record<'changes' | 'buildsets', readonly number[] | 'all'>;

/** Long work in short slices. Whoever drives the generator lets other work run between them. */
export type Slices<Value = void> = Generator<undefined, Value>;

// A log block holds up to 1 MiB, and a test only 64 KiB, so fewer blocks than other rows are deleted at a time.
const BLOCKS_PER_SLICE = 8;
const ROWS_PER_SLICE = 100;

const KEPT_ENTRIES = 200;

const STEPS = 'SELECT id FROM steps WHERE build = ?';
const LOGS = `SELECT id FROM logs WHERE step IN (${STEPS})`;

/** The unfinished sets, those of running builds, and every set whose builds one of them may ask about. */
const NEEDED_SETS = `
  WITH RECURSIVE running AS (SELECT id FROM builds INDEXED BY runningBuilds WHERE result IS NULL),
  needed (id) AS (
    SELECT id FROM buildsets INDEXED BY unfinishedBuildsets WHERE result IS NULL
    UNION SELECT buildset FROM buildSources WHERE build IN running
    UNION SELECT id FROM buildsets WHERE parentStep IN (SELECT id FROM steps WHERE build IN running)
    UNION SELECT sameSourceAs FROM needed JOIN buildsets USING (id)
    UNION SELECT follows FROM needed JOIN buildsets USING (id)
    UNION SELECT rebuildOf FROM needed JOIN buildsets USING (id)
    UNION SELECT alike.id FROM needed JOIN buildsets alike ON alike.sameSourceAs = needed.id
    UNION SELECT buildSources.buildset FROM needed JOIN buildsets USING (id)
      JOIN steps ON steps.id = parentStep JOIN buildSources ON buildSources.build = steps.build
  )`;

const IS_HELD = '(@held IS NULL OR id IN (SELECT value FROM json_each(@held)))';

/** A change that has yet to be planned, or whose errors are why its branch is failing. */
const IS_HELD_BY_PIPELINE = `EXISTS (SELECT 1 FROM unplannedChanges WHERE change = changes.id AND (isDue
  OR (branch NOT GLOB 'refs/*' AND EXISTS (SELECT 1 FROM pipelineErrors WHERE change = changes.id))))`;

/** Measures and deletes what finished builds have left. */
export class History {
  constructor(private readonly database: Database) {}

  /** Newest first, without those that are pinned. */
  buildSizes({ before, limit }: Slice): BuildSize[] {
    const sql = `
      SELECT id, builder, finishedAt, kind, trust,
        (SELECT total(storedBytes) FROM steps JOIN logs ON step = steps.id WHERE build = builds.id) AS logs,
        (SELECT sum(size) FROM artifacts WHERE build = builds.id) AS artifacts
      FROM builds WHERE id < ? AND result IS NOT NULL AND NOT pinned ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, before, limit);
  }

  /** Whether a build still holds a lock, or unfinished work may ask for its result, source or artifacts. */
  isNeeded(build: number): boolean {
    const sql = `${NEEDED_SETS}
      SELECT 1 FROM buildSources WHERE build = @build AND buildset IN needed
      UNION ALL SELECT 1 FROM requests WHERE reusedFrom = @build AND buildset IN needed
      UNION ALL SELECT 1 FROM holdings WHERE build = @build`;
    return this.database.get(sql, { build }) !== undefined;
  }

  /** The logs stay listed, each with one row that says what became of it. */
  *deleteLogs(build: number): Slices {
    const blank = "deleted = 1, kind = 'text', rows = 1, bytes = 0";
    this.database.run(`UPDATE logs SET ${blank} WHERE id IN (${LOGS})`, build);
    yield* this.deleteRows('logBlocks', `log IN (${LOGS})`, build, BLOCKS_PER_SLICE);
    yield* this.deleteRows('logGroups', `log IN (${LOGS})`, build, ROWS_PER_SLICE);
    this.database.run(`UPDATE logs SET storedBytes = 0 WHERE id IN (${LOGS})`, build);
  }

  *deleteFindings(build: number): Slices {
    for (const table of ['tests', 'diagnostics'])
      yield* this.deleteRows(table, `step IN (${STEPS})`, build, ROWS_PER_SLICE);
  }

  deleteArtifacts(build: number): void {
    this.database.transaction(() => {
      this.database.run('DELETE FROM artifacts WHERE build = ?', build);
      this.database.update('builds', build, { hasLostArtifacts: 1 });
    });
  }

  /**
   * Delete the build's logs and findings first, in slices. Otherwise this one statement would delete them all at
   * once.
   */
  deleteBuild(build: number): void {
    this.database.run('DELETE FROM builds WHERE id = ?', build);
  }

  /** Deletes the sets that had finished by then and that nothing refers to, with their settled revisions and patches. */
  *deleteBuildsets(until: number, held: () => Held): Slices {
    const sql = `${NEEDED_SETS}
      DELETE FROM buildsets AS old WHERE id IN (SELECT value FROM json_each(@ids)) AND finishedAt <= @until
        AND NOT EXISTS (SELECT 1 FROM buildSources WHERE buildset = old.id)
        AND NOT EXISTS (SELECT 1 FROM builds WHERE buildset = old.id)
        AND NOT EXISTS (SELECT 1 FROM buildsets WHERE sameSourceAs = old.id)
        AND NOT EXISTS (SELECT 1 FROM buildsets WHERE follows = old.id)
        AND NOT EXISTS (SELECT 1 FROM buildsets WHERE rebuildOf = old.id)
        AND id NOT IN (SELECT id FROM needed WHERE id IS NOT NULL)
        AND NOT (${STARTS_DEPENDENTS} AND ${IS_HELD})
      RETURNING id, patch`;
    const unused = 'NOT EXISTS (SELECT 1 FROM buildsets WHERE patch = patches.id)';
    for (const ids of this.pagesOf('buildsets')) {
      // A set is free only once those that refer to it have gone, so a page may take several rounds.
      for (let hasDeleted = true; hasDeleted; yield) {
        hasDeleted = this.database.transaction(() => {
          const deleted = this.database.all<{ id: number; patch: number | null }>(sql, {
            ids,
            until,
            held: parameterOf(held().buildsets),
          });
          for (const { id, patch } of deleted) {
            this.database.run('DELETE FROM settledRevisions WHERE buildset = ?', id);
            this.database.run(`DELETE FROM patches WHERE id = ? AND ${unused}`, patch);
          }
          return deleted.length > 0;
        });
      }
    }
  }

  /** Deletes the definitions that no request and no ref has any more. */
  *deleteDefinitions(): Slices {
    // Tags and pull requests are seldom deleted, so their builders go when their change has gone.
    const ofOldRefs = `DELETE FROM pipelineRefs WHERE id IN (SELECT value FROM json_each(?)) AND branch GLOB 'refs/*'
      AND NOT EXISTS (SELECT 1 FROM changes WHERE revision = pipelineRefs.revision AND +branch = pipelineRefs.branch)`;
    for (const ids of this.pagesOf('pipelineRefs')) {
      this.database.run(ofOldRefs, ids);
      yield;
    }
    const sql = `DELETE FROM definitions WHERE id IN (SELECT value FROM json_each(?))
      AND NOT EXISTS (SELECT 1 FROM requests WHERE definition = definitions.id)
      AND NOT EXISTS (SELECT 1 FROM pipelineBuilders WHERE definition = definitions.id)`;
    for (const ids of this.pagesOf('definitions')) {
      this.database.run(sql, ids);
      yield;
    }
  }

  /** Deletes the changes that had arrived by then, and that no set, scheduler or pipeline holds. */
  *deleteChanges(until: number, held: () => Held): Slices {
    const sql = `
      DELETE FROM changes WHERE id IN (SELECT value FROM json_each(@ids)) AND receivedAt <= @until
        AND NOT EXISTS (SELECT 1 FROM buildsetChanges WHERE change = changes.id) AND NOT ${IS_HELD}
        AND NOT ${IS_HELD_BY_PIPELINE}`;
    for (const ids of this.pagesOf('changes')) {
      this.database.run(sql, { ids, until, held: parameterOf(held().changes) });
      yield;
    }
  }

  /**
   * Deletes the refs that were gone by then, and the entries of ref histories that nothing names, with their commits.
   * A live ref keeps the newest entries of each segment, since a new branch may still fork from those.
   */
  *deleteRefHistory(until: number): Slices {
    const isUnused = `entry.id IN (SELECT value FROM json_each(@ids))
      AND NOT EXISTS (SELECT 1 FROM builderVerdicts WHERE repository = entry.repository AND revision IS entry.revision)
      AND NOT EXISTS (SELECT 1 FROM changes WHERE revision = entry.revision)
      AND NOT EXISTS (SELECT 1 FROM buildsets WHERE revision = entry.revision)
      AND NOT EXISTS (SELECT 1 FROM builds WHERE revision = entry.revision)`;
    const refs = `DELETE FROM refs WHERE deletedAt <= @until
      AND (repository, name, head) IN (SELECT repository, ref, id FROM refHistory AS entry WHERE ${isUnused})`;
    const entries = `DELETE FROM refHistory AS entry WHERE ${isUnused}
      AND NOT EXISTS (SELECT 1 FROM refHistory WHERE base = entry.id)
      AND NOT EXISTS (SELECT 1 FROM refs WHERE repository = entry.repository AND name = entry.ref AND NOT EXISTS (
        SELECT 1 FROM refHistory WHERE segment = entry.segment AND id > entry.id LIMIT 1 OFFSET ${KEPT_ENTRIES - 1}))
      RETURNING repository, revision`;
    const commit = `DELETE FROM commits WHERE repository = @repository AND revision = @revision
      AND NOT EXISTS (SELECT 1 FROM refHistory WHERE repository = @repository AND revision = @revision)`;
    for (const ids of this.pagesOf('refHistory')) {
      this.database.transaction(() => {
        this.database.run(refs, { ids, until });
        for (const row of this.database.all<{ repository: string; revision: string | null }>(entries, {
          ids,
        }))
          this.database.run(commit, row);
      });
      yield;
    }
  }

  /** Deletes the problems that were resolved by then, and the commit ranges that only they had. */
  *deleteProblems(until: number): Slices {
    const inPage = 'id IN (SELECT value FROM json_each(?))';
    // A forge keeps the ref of a closed pull request, so nothing else would end its problems.
    const endedAt = 'iif(isListed, resolvedAt, coalesce(resolvedAt, openedAt))';
    for (const ids of this.pagesOf('problems')) {
      this.database.run(`DELETE FROM problems WHERE ${inPage} AND ${endedAt} <= ?`, ids, until);
      yield;
    }
    const unused =
      'SELECT id FROM commitRanges WHERE NOT EXISTS (SELECT 1 FROM problems WHERE commitRange = commitRanges.id)';
    while (this.database.ids(`DELETE FROM commitRanges WHERE id = (${unused}) RETURNING id`).length > 0)
      yield;
  }

  /** The bytes of all logs and of all artifacts. */
  usage(): { logs: number; artifacts: number } {
    return required(this.database.get('SELECT logs, artifacts FROM usage'), 'usage');
  }

  /** Gives the space of deleted rows back to the disk. */
  *shrink(): Slices {
    while (this.database.shrink()) yield;
  }

  private *deleteRows(table: string, condition: string, build: number, limit: number): Slices {
    const sql = `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE ${condition} LIMIT ?) RETURNING rowid AS id`;
    while (this.database.ids(sql, build, limit).length > 0) yield;
  }

  /** A table's ids, newest first, as JSON arrays. */
  private *pagesOf(table: string): Generator<string> {
    const sql = `SELECT id FROM ${table} WHERE id < ? ORDER BY id DESC LIMIT ${ROWS_PER_SLICE}`;
    for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined;) {
      const ids = this.database.ids(sql, before);
      if (ids.length > 0) yield JSON.stringify(ids);
      before = ids.at(-1);
    }
  }
}

/** The `@held` of `IS_HELD`. */
function parameterOf(ids: Held['changes']): string | null {
  return ids === 'all' ? null : JSON.stringify(ids);
}
