import type { Announce } from '../../model/events.ts';
import type { Classified } from '../../model/policy.ts';
import type { Result } from '../../model/result.ts';
import { type BuildFilter, conditionOf, parametersOf } from '../builds/build-filter.ts';
import type { Database, Slice } from '../database/database.ts';
import { BELONGS_TO_REF, COUNTS_FOR_STATUS } from '../policy-conditions.ts';
import type { HistoryEntry, RefName } from './refs.ts';

/** What a builder said about a source. A repository or a ref of '' stands for none. */
export interface Verdict {
  readonly id: number;
  readonly builder: string;
  readonly repository: string;
  /** The ref that it was asked about. */
  readonly ref: string;
  readonly revision: string | null;
  /** 0 for a verdict on a tag or a pull request, which counts for that ref alone. */
  readonly countsForBranches: number;
  readonly result: Result;
  /** The build set that asked for the verdict. Retention may have deleted that set. */
  readonly buildset: number;
  /** The build that gave it, which may be an earlier one that was reused. Null if it had none, or that is deleted. */
  readonly build: number | null;
  /** Of two verdicts on one commit, that with the higher sequence is the later. A build's is its id. */
  readonly sequence: number;
  /** 1 if it became its ref's verdict when it was given, unlike a late result or a rebuild of an old commit. */
  readonly wasNewest: number;
}

/** A verdict, with the entry of a history at which it was found. */
export interface PlacedVerdict extends Verdict {
  readonly entry: number;
}

/** A request that gave no verdict, or has yet to, with the source that it is about. */
export interface OpenRequest extends Classified {
  readonly builder: string;
  readonly buildset: number;
  readonly build: number | null;
  readonly result: Result | null;
  /** Why no worker could ever serve it, if none could. */
  readonly unservable: string | null;
  readonly skipReason: string | null;
  readonly repository: string | null;
  readonly branch: string | null;
  readonly revision: string | null;
  /** 1 if a person chose the revision, which may then be of any age. */
  readonly isChosen: number;
}

/** A request that was merged into a newer set is still about its own revision. */
const SELECT_REQUESTS = `
  SELECT requests.builder, requests.buildset, build, requests.result, unservable, skipReason,
    sets.kind, sets.trust, sets.branch,
    coalesce(builds.repository, sets.repository) AS repository,
    coalesce(iif(builds.buildset = sets.id, builds.revision, NULL), sets.revision, builds.revision, (
      SELECT revision FROM settledRevisions WHERE buildset = coalesce(sets.sameSourceAs, sets.id)
        AND repository = coalesce(sets.repository, repository)
    )) AS revision,
    sets.exact AND sets.scheduler IS NULL AND sets.revision IS NOT NULL AS isChosen`;

const SELECT_FOR_REF = 'SELECT * FROM builderVerdicts WHERE builder = ? AND repository = ? AND ref = ?';
const NEWEST_FIRST = 'ORDER BY entry DESC, sequence DESC, verdict DESC';

/** The verdicts of builders, and the entries of ref histories that each is a verdict on. */
export class Verdicts {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add(fields: Omit<Verdict, 'id' | 'wasNewest'>): Verdict {
    this.announce({ type: 'builder', name: fields.builder });
    return { ...fields, id: this.database.insert('builderVerdicts', fields), wasNewest: 0 };
  }

  markNewest({ id }: Verdict): void {
    this.database.update('builderVerdicts', id, { wasNewest: 1 });
  }

  place({ id, builder, sequence }: Verdict, entry: HistoryEntry): void {
    const sql = 'INSERT INTO entryVerdicts VALUES (?, ?, ?, ?, ?)';
    this.database.run(sql, entry.segment, builder, entry.id, sequence, id);
  }

  /** Gives a new entry the verdicts that its commit has already. True if it has any. */
  placeAll({ id, segment, repository, revision, ref, isShared }: HistoryEntry): boolean {
    this.database.run(
      `INSERT INTO entryVerdicts SELECT @segment, builder, @id, sequence, id FROM builderVerdicts
       WHERE repository = @repository AND revision = @revision AND (ref = @ref OR @isShared AND countsForBranches)`,
      { id, segment, repository, revision, ref, isShared },
    );
    return this.database.get('SELECT 1 WHERE changes() > 0') !== undefined;
  }

  /** A builder's latest verdict on the nearest entry of a segment, at or before the given one. */
  nearest(builder: string, { segment, id }: HistoryEntry): PlacedVerdict | undefined {
    return this.database.get(
      `SELECT builderVerdicts.*, entry FROM (
         SELECT verdict, entry FROM entryVerdicts WHERE segment = ? AND builder = ? AND entry <= ? ${NEWEST_FIRST} LIMIT 1
       ) JOIN builderVerdicts ON id = verdict`,
      ...[segment, builder, id],
    );
  }

  /** As `nearest`, for every builder but those that are found already. It jumps through the index by builder. */
  nearestOfEach({ segment, id }: HistoryEntry, found: readonly string[]): PlacedVerdict[] {
    return this.database.all(
      `WITH RECURSIVE names (name) AS (
         SELECT min(builder) FROM entryVerdicts WHERE segment = @segment
         UNION ALL SELECT (SELECT min(builder) FROM entryVerdicts WHERE segment = @segment AND builder > name)
           FROM names WHERE name IS NOT NULL
       ) SELECT builderVerdicts.*, entry FROM names CROSS JOIN entryVerdicts AS placed CROSS JOIN builderVerdicts
       WHERE name NOT IN (SELECT value FROM json_each(@found)) AND builderVerdicts.id = placed.verdict AND placed.rowid = (
         SELECT rowid FROM entryVerdicts WHERE segment = @segment AND builder = name AND entry <= @id ${NEWEST_FIRST} LIMIT 1
       )`,
      { segment, id, found: JSON.stringify(found) },
    );
  }

  /** The verdict that a build gave when it finished. */
  ofBuild(build: number): Verdict | undefined {
    return this.database.get('SELECT * FROM builderVerdicts WHERE build = ? ORDER BY id LIMIT 1', build);
  }

  /** Oldest first. */
  onRevision(repository: string, revision: string): Verdict[] {
    const sql = 'SELECT * FROM builderVerdicts WHERE repository = ? AND revision = ? ORDER BY sequence, id';
    return this.database.all(sql, repository, revision);
  }

  /** A builder's latest verdict that counts for branches. */
  latest(builder: string): Verdict | undefined {
    const sql =
      'SELECT * FROM builderVerdicts WHERE builder = ? AND countsForBranches ORDER BY sequence DESC, id DESC';
    return this.database.get(`${sql} LIMIT 1`, builder);
  }

  /** Of the times that a builder was asked about a ref, the latest verdict. */
  latestFor(builder: string, { repository, name }: RefName): Verdict | undefined {
    return this.database.get(
      `${SELECT_FOR_REF} ORDER BY sequence DESC, id DESC LIMIT 1`,
      builder,
      repository,
      name,
    );
  }

  /** The latest of a builder's verdicts that became the ref's current verdict. */
  lastNewestFor(builder: string, { repository, name }: RefName): Verdict | undefined {
    return this.database.get(
      `${SELECT_FOR_REF} AND wasNewest ORDER BY id DESC LIMIT 1`,
      builder,
      repository,
      name,
    );
  }

  /** The builds whose failure is a verdict on a branch or a tag, the last to end first. */
  failedBuilds(filter: BuildFilter, limit: number): number[] {
    return this.database.ids(
      `SELECT id FROM builds INDEXED BY failedBuilds
       WHERE result IN ('failure', 'exception') AND ${COUNTS_FOR_STATUS} AND ${conditionOf(filter)}
         AND finishedAt >= @from AND finishedAt < @until
         AND EXISTS (SELECT 1 FROM builderVerdicts WHERE build = builds.id)
       ORDER BY finishedAt DESC LIMIT @limit`,
      {
        limit,
        from: filter.from ?? 0,
        until: filter.until ?? Number.MAX_SAFE_INTEGER,
        ...parametersOf(filter),
      },
    );
  }

  /** The verdicts whose build and build set retention has deleted, newest first. */
  orphans({ before, limit }: Slice): Verdict[] {
    const sql = `SELECT * FROM builderVerdicts WHERE build IS NULL AND id < ?
      AND NOT EXISTS (SELECT 1 FROM buildsets WHERE id = buildset) ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, before, limit);
  }

  delete(ids: readonly number[]): void {
    const sql = 'DELETE FROM builderVerdicts WHERE id IN (SELECT value FROM json_each(?))';
    this.database.run(sql, JSON.stringify(ids));
  }

  /** The repositories that a builder has verdicts on. It jumps through the index by repository. */
  repositoriesOf(builder: string): string[] {
    const sql = `WITH RECURSIVE names (name) AS (
        SELECT min(repository) FROM builderVerdicts WHERE builder = @builder
        UNION ALL SELECT (SELECT min(repository) FROM builderVerdicts WHERE builder = @builder AND repository > name)
          FROM names WHERE name IS NOT NULL
      ) SELECT name FROM names WHERE name IS NOT NULL`;
    return this.database.all<{ name: string }>(sql, { builder }).map(({ name }) => name);
  }

  /** The sequence for a verdict that has no build of its own. It comes after all builds that have started. */
  nextSequence(): number {
    return this.database.ids('SELECT coalesce(max(id), 0) AS id FROM builds')[0] ?? 0;
  }

  /** The unfinished requests that will give verdicts, less those of other repositories. Oldest first. */
  unfinishedRequests(repository: string): OpenRequest[] {
    return this.database.all(
      `${SELECT_REQUESTS} FROM buildsets AS sets INDEXED BY unfinishedBuildsets
       CROSS JOIN requests INDEXED BY unfinishedRequests ON requests.buildset = sets.id AND requests.result IS NULL
       LEFT JOIN builds ON builds.id = build
       WHERE sets.result IS NULL AND sets.${BELONGS_TO_REF} AND coalesce(sets.repository, @repository) = @repository
       ORDER BY requests.id`,
      { repository },
    );
  }

  /**
   * The requests for a revision that were cancelled, skipped or given up, oldest first. One that a newer set served
   * counts as skipped, since that build's result is about another commit.
   */
  unansweredRequests(repository: string, revision: string): OpenRequest[] {
    const rows = this.database.all<OpenRequest & { isMerged: number | null }>(
      `${SELECT_REQUESTS}, mergedInto IS NOT NULL OR builds.buildset != sets.id AS isMerged
       FROM buildsets AS sets CROSS JOIN requests ON requests.buildset = sets.id
       LEFT JOIN builds ON builds.id = build
       WHERE sets.id IN (
           SELECT id FROM buildsets WHERE revision = @revision
           UNION SELECT buildset FROM builds INDEXED BY buildsByRevision WHERE revision = @revision
         ) AND sets.${BELONGS_TO_REF} AND coalesce(sets.repository, @repository) = @repository
         AND (requests.result IN ('cancelled', 'retry') OR requests.result = 'skipped' AND build IS NULL
           OR requests.result IS NOT NULL AND isMerged)
       ORDER BY requests.id`,
      { repository, revision },
    );
    return rows.map(({ isMerged, ...request }) =>
      isMerged ? { ...request, build: null, result: 'skipped' } : request,
    );
  }
}
