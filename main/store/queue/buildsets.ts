import type { LeftOut, Source, Submission } from '../../model/buildset.ts';
import type { Announce } from '../../model/events.ts';
import type { Properties } from '../../model/farm.ts';
import { type Classified, kindOf } from '../../model/policy.ts';
import type { Result } from '../../model/result.ts';
import type { Run } from '../../model/run.ts';
import type { Revision } from '../../sdk/repository.ts';
import { type Database, required } from '../database/database.ts';

export interface Buildset extends Source, Classified {
  readonly id: number;
  readonly scheduler: string | null;
  readonly reason: string;
  readonly owner: string | null;
  readonly exact: boolean;
  readonly clean: boolean;
  readonly patch: number | null;
  readonly leftOut: readonly LeftOut[];
  readonly run: Run | null;
  /** Set if a bisection asked for it: the id of the commit range that is being searched. */
  readonly commitRange: number | null;
  /** Whether its bisection has cancelled it, having no more use for it. */
  readonly isWithdrawn: boolean;
  readonly sameSourceAs: number | null;
  /** The set that it took its source from, which may in turn have taken it from another. */
  readonly follows: number | null;
  readonly rebuildOf: number | null;
  readonly schedulerProperties: Properties;
  readonly properties: Properties;
  readonly parentStep: number | null;
  /** Whether the parent step waits for it. */
  readonly awaited: boolean;
  readonly submittedAt: number;
  readonly failedAt: number | null;
  readonly finishedAt: number | null;
  readonly result: Result | null;
}

type Flag = 'exact' | 'clean' | 'awaited' | 'isWithdrawn';
type Row = Omit<Buildset, Flag | 'schedulerProperties' | 'properties' | 'leftOut' | 'run'> &
  Record<Flag, number> &
  Record<'schedulerProperties' | 'properties', string> &
  Record<'leftOut' | 'run', string | null>;

export class Buildsets {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add(submission: Omit<Submission, 'builders'>, submittedAt: number): number {
    const { sameSourceAs } = submission;
    const followed = sameSourceAs === undefined ? undefined : this.get(sameSourceAs);
    const id = this.database.insert('buildsets', {
      scheduler: submission.scheduler ?? null,
      reason: submission.reason,
      owner: submission.owner ?? null,
      repository: submission.repository ?? null,
      branch: submission.branch ?? null,
      revision: submission.revision ?? null,
      exact: Number(submission.exact ?? false),
      clean: Number(submission.clean ?? false),
      kind: kindOf(submission),
      trust: submission.untrusted ? 'untrusted' : (followed?.trust ?? 'trusted'),
      patch: submission.patch ?? null,
      leftOut: submission.leftOut?.length ? JSON.stringify(submission.leftOut) : null,
      run: submission.run ? JSON.stringify(submission.run) : null,
      commitRange: submission.commitRange ?? null,
      sameSourceAs: followed ? sourceSetOf(followed) : null,
      follows: sameSourceAs ?? null,
      rebuildOf: submission.rebuildOf ?? null,
      schedulerProperties: JSON.stringify(submission.schedulerProperties ?? {}),
      properties: JSON.stringify(submission.properties ?? {}),
      parentStep: submission.parent?.step ?? null,
      awaited: Number(submission.parent?.waits ?? false),
      submittedAt,
    });
    // Only the changes that still exist are linked, since retention may have deleted some.
    this.database.run(
      'INSERT INTO buildsetChanges SELECT ?, id FROM changes WHERE id IN (SELECT value FROM json_each(?))',
      id,
      JSON.stringify(submission.changes ?? []),
    );
    this.announce({ type: 'buildset', id });
    if (submission.scheduler) this.announce({ type: 'scheduler', name: submission.scheduler });
    return id;
  }

  find(id: number): Buildset | undefined {
    const row = this.database.get<Row>('SELECT * FROM buildsets WHERE id = ?', id);
    return (
      row && {
        ...row,
        exact: row.exact === 1,
        clean: row.clean === 1,
        awaited: row.awaited === 1,
        isWithdrawn: row.isWithdrawn === 1,
        schedulerProperties: JSON.parse(row.schedulerProperties) as Properties,
        properties: JSON.parse(row.properties) as Properties,
        leftOut: row.leftOut === null ? [] : (JSON.parse(row.leftOut) as LeftOut[]),
        run: row.run === null ? null : (JSON.parse(row.run) as Run),
      }
    );
  }

  get(id: number): Buildset {
    return required(this.find(id), `build set ${id}`);
  }

  update(id: number, fields: Partial<Pick<Buildset, 'failedAt' | 'finishedAt' | 'result'>>): void {
    this.database.update('buildsets', id, fields);
    this.announce({ type: 'buildset', id });
  }

  markWithdrawn(id: number): void {
    this.database.update('buildsets', id, { isWithdrawn: 1 });
  }

  changeIds(id: number): number[] {
    return this.database.ids(
      'SELECT change AS id FROM buildsetChanges WHERE buildset = ? ORDER BY change',
      id,
    );
  }

  /** The owners of all the sets that were merged into a build. */
  ownersOfBuild(build: number): string[] {
    const sql = `SELECT DISTINCT owner FROM buildSources JOIN buildsets ON id = buildset
      WHERE build = ? AND owner != '' ORDER BY owner`;
    return this.database.all<{ owner: string }>(sql, build).map(({ owner }) => owner);
  }

  /** When a scheduler last submitted a set. */
  lastSubmission(scheduler: string): number | null {
    const sql = 'SELECT submittedAt FROM buildsets WHERE scheduler = ? ORDER BY id DESC LIMIT 1';
    return this.database.get<{ submittedAt: number }>(sql, scheduler)?.submittedAt ?? null;
  }

  /** The sets of the same scheduler that build the same source, itself included. Oldest first. */
  alike(buildset: Buildset): number[] {
    const sql = `
      SELECT id FROM buildsets
      WHERE scheduler = @scheduler AND id >= @source AND @source IN (id, sameSourceAs) ORDER BY id`;
    return this.database.ids(sql, { scheduler: buildset.scheduler, source: sourceSetOf(buildset) });
  }

  /** The latest try whose work has this revision. */
  tryOf(repository: string, revision: string): number | undefined {
    const sql = `SELECT id FROM buildsets WHERE revision = ? AND repository = ? AND patch IS NOT NULL
      AND parentStep IS NULL ORDER BY id DESC LIMIT 1`;
    return this.database.ids(sql, revision, repository)[0];
  }

  /** Newest first. */
  recentRuns(limit: number): number[] {
    return this.database.ids(
      'SELECT id FROM buildsets WHERE run IS NOT NULL ORDER BY submittedAt DESC, id DESC LIMIT ?',
      limit,
    );
  }

  /** The trees of the unfinished runs, and the latest of each folder that has had a run since a time. */
  treesOfRuns(since: number): string[] {
    const sql = `
      SELECT run ->> 'tree' AS tree FROM buildsets INDEXED BY unfinishedBuildsets WHERE result IS NULL AND run IS NOT NULL
      UNION SELECT tree FROM (
        SELECT run ->> 'tree' AS tree, max(id) FROM buildsets INDEXED BY runs
        WHERE run IS NOT NULL AND submittedAt >= ? GROUP BY run ->> 'folder'
      )`;
    return this.database.all<{ tree: string }>(sql, since).map(({ tree }) => tree);
  }

  triggeredBy(step: number): number[] {
    return this.database.ids('SELECT id FROM buildsets WHERE parentStep = ? ORDER BY id', step);
  }

  /** The ids of a scheduler's unfinished sets for a branch, oldest first. */
  unfinishedOf(scheduler: string, branch: string): number[] {
    const sql = `SELECT id FROM buildsets INDEXED BY unfinishedBuildsets
      WHERE result IS NULL AND scheduler = ? AND branch = ? ORDER BY id`;
    return this.database.ids(sql, scheduler, branch);
  }

  /** The unfinished sets that a running step waits for, with that step's build. */
  awaited(): { buildset: number; parent: number }[] {
    return this.database.all(`
      SELECT buildsets.id AS buildset, steps.build AS parent
      FROM buildsets INDEXED BY awaitedBuildsets JOIN steps ON steps.id = parentStep
      WHERE awaited AND buildsets.result IS NULL AND steps.result IS NULL`);
  }

  /** The revision that the first checkout of this repository and branch has settled on for the set. */
  settledRevision(buildset: Buildset, repository: string, wantedBranch: string | null): Revision | undefined {
    const sql =
      'SELECT branch, revision FROM settledRevisions WHERE buildset = ? AND repository = ? AND wantedBranch = ?';
    return this.database.get(sql, sourceSetOf(buildset), repository, wantedBranch ?? '');
  }

  /** The revision that a set builds on a branch, whether its checkouts named that branch or asked for the default. */
  revisionOf(buildset: Buildset, { repository, branch }: Omit<Source, 'revision'>): string | null {
    const sql = 'SELECT revision FROM settledRevisions WHERE buildset = ? AND repository = ? AND branch IS ?';
    return this.database.get<Revision>(sql, sourceSetOf(buildset), repository, branch)?.revision ?? null;
  }

  /** Settles a revision for the set, unless a checkout has done so already. Gives the one that holds. */
  settleRevision(
    buildset: Buildset,
    repository: string,
    wantedBranch: string | null,
    found: Revision,
  ): Revision {
    const earlier = this.settledRevision(buildset, repository, wantedBranch);
    if (earlier) return earlier;
    this.database.insert('settledRevisions', {
      buildset: sourceSetOf(buildset),
      repository,
      wantedBranch: wantedBranch ?? '',
      ...found,
    });
    return found;
  }

  /** Makes a new set build what an earlier one did, in every repository but its own. */
  copyOtherRevisions(from: Buildset, to: Buildset): void {
    const sql = `INSERT INTO settledRevisions SELECT ?, repository, wantedBranch, branch, revision
      FROM settledRevisions WHERE buildset = ? AND repository IS NOT ?`;
    this.database.run(sql, to.id, sourceSetOf(from), to.repository);
  }

  unfinishedBisectionSets(): { id: number; commitRange: number; builder: string }[] {
    return this.database.all(`
      SELECT buildsets.id, commitRange, builder
      FROM buildsets INDEXED BY unfinishedBuildsets JOIN requests ON buildset = buildsets.id
      WHERE buildsets.result IS NULL AND commitRange IS NOT NULL AND isAsked`);
  }
}

/** The set that first asked for this one's source. */
export function sourceSetOf(buildset: Buildset): number {
  return buildset.sameSourceAs ?? buildset.id;
}
