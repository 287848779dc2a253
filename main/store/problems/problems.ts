import type { Announce } from '../../model/events.ts';
import type { BisectionState, BisectResult, Resolution, Subject } from '../../model/problem.ts';
import { type Database, required, type Slice } from '../database/database.ts';

/** One subject's run of failures on one builder and branch. It names builds by number. */
export interface Problem extends Subject {
  readonly id: number;
  readonly builder: string;
  readonly repository: string | null;
  /** Empty for a builder with no source. */
  readonly branch: string;
  readonly message: string;
  /** 1 if the test did not exist in the last good build. */
  readonly isNewTest: number;
  readonly goodNumber: number | null;
  /** The first build that failed. It is a build of another branch if this branch has inherited the failure. */
  readonly firstNumber: number;
  readonly lastNumber: number;
  readonly resolvedNumber: number | null;
  readonly failures: number;
  readonly openedAt: number;
  readonly resolvedAt: number | null;
  readonly resolution: Resolution | null;
  /** 0 for the problem of a pull request, which only the explanations of its builds lead to. */
  readonly isListed: number;
  readonly commitRange: number | null;
  readonly bisection: BisectionState | null;
  readonly note: string;
  /** JSON: the revisions that bisection has not ruled out. */
  readonly suspects: string | null;
  readonly culprit: string | null;
}

type Findings = 'bisection' | 'note' | 'suspects' | 'culprit';
type Progress = 'failures' | 'resolvedAt' | 'resolvedNumber' | 'resolution';

/** The problems that match in every field that is given. */
export type ProblemScope = Partial<Record<'builder' | 'repository' | 'branch', string>>;

export interface ProblemFilter {
  readonly state?: 'open' | 'resolved';
  readonly builders?: readonly string[];
  readonly repository?: string;
  readonly branch?: string;
  /** The ids of builds. Only the problems that one of these builds had will match. */
  readonly builds?: readonly number[];
}

const OPEN = 'FROM problems INDEXED BY openProblems WHERE resolvedAt IS NULL';
const FAILS_IN_BUILDS = `EXISTS (SELECT 1 FROM json_each(@builds) AS chosen CROSS JOIN builds ON builds.id = chosen.value
  WHERE builds.builder = problems.builder AND coalesce(problemBranch, builds.branch) = problems.branch
    AND number BETWEEN firstNumber AND lastNumber)`;
const SAME_SUBJECT = 'test IS @test AND step = @step AND suite = @suite';

export class Problems {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add(problem: Omit<Problem, 'id' | Findings | Progress>): Problem {
    this.announce({ type: 'problems' });
    return this.get(this.database.insert('problems', problem));
  }

  update(id: number, fields: Partial<Pick<Problem, Findings | Progress | 'message' | 'lastNumber'>>): void {
    this.database.update('problems', id, fields);
    this.announce({ type: 'problems' });
  }

  find(id: number): Problem | undefined {
    return this.database.get('SELECT * FROM problems WHERE id = ?', id);
  }

  get(id: number): Problem {
    return required(this.find(id), `problem ${id}`);
  }

  list({ state, builders, repository, branch, builds }: ProblemFilter, slice: Slice): Problem[] {
    const all = 'FROM problems WHERE true';
    const from = { open: OPEN, resolved: `${all} AND resolvedAt IS NOT NULL`, all }[state ?? 'all'];
    const conditions = [
      'isListed AND id < @before',
      builders && 'builder IN (SELECT value FROM json_each(@builders))',
      repository !== undefined && 'repository = @repository',
      branch !== undefined && 'branch = @branch',
      builds && FAILS_IN_BUILDS,
    ];
    const sql = `SELECT * ${from} AND ${conditions.filter(Boolean).join(' AND ')} ORDER BY id DESC LIMIT @limit`;
    return this.database.all(sql, {
      ...slice,
      builders: JSON.stringify(builders ?? []),
      repository: repository ?? null,
      branch: branch ?? null,
      builds: JSON.stringify(builds ?? []),
    });
  }

  countOpen(): number {
    return this.database.get<{ count: number }>(`SELECT count(*) AS count ${OPEN} AND isListed`)?.count ?? 0;
  }

  /** Each builder and branch that has an open problem. */
  openScopes(): Pick<Problem, 'builder' | 'branch'>[] {
    return this.database.all(`SELECT DISTINCT builder, branch ${OPEN}`);
  }

  /** Gives the number of problems that it closed. */
  closeAll(scope: ProblemScope, resolution: Resolution, resolvedAt: number): number {
    const conditions = Object.keys(scope).map((column) => ` AND ${column} = @${column}`);
    const ids = this.database.ids(`SELECT id ${OPEN}${conditions.join('')}`, scope);
    for (const id of ids) this.update(id, { resolution, resolvedAt });
    return ids.length;
  }

  openOn(builder: string, branch: string): Problem[] {
    return this.database.all(`SELECT * ${OPEN} AND builder = ? AND branch = ?`, builder, branch);
  }

  /** The problem that was open when a build of the branch finished. */
  at(build: { builder: string; number: number }, branch: string, subject: Subject): Problem | undefined {
    const { step, suite, test } = subject;
    const sql = `SELECT * FROM problems INDEXED BY problemsByTest
      WHERE ${SAME_SUBJECT} AND builder = @builder AND branch = @branch AND firstNumber <= @number
        AND (resolvedAt IS NULL OR @number <= lastNumber OR @number < resolvedNumber) ORDER BY id DESC`;
    return this.database.get(sql, {
      step,
      suite,
      test,
      branch,
      builder: build.builder,
      number: build.number,
    });
  }

  /** The builders on which the same subject failed on the same branch at the same time. */
  buildersSharing({ step, suite, test, branch, openedAt, resolvedAt }: Problem): string[] {
    const sql = `SELECT DISTINCT builder FROM problems INDEXED BY problemsByTest
      WHERE ${SAME_SUBJECT} AND branch = @branch
        AND (resolvedAt IS NULL OR (resolvedAt >= @openedAt AND @resolvedAt IS NOT NULL))
        AND (@resolvedAt IS NULL OR openedAt <= @resolvedAt) ORDER BY builder`;
    return this.database
      .all<{ builder: string }>(sql, { step, suite, test, branch, openedAt, resolvedAt })
      .map(({ builder }) => builder);
  }

  openInRange(commitRange: number): Problem[] {
    return this.database.all(
      'SELECT * FROM problems WHERE commitRange = ? AND resolvedAt IS NULL',
      commitRange,
    );
  }

  /** The open problems of the same subject and branch on other builders. */
  openElsewhere({ id, step, suite, test, branch }: Problem): Problem[] {
    const sql = `SELECT * FROM problems INDEXED BY problemsByTest
      WHERE ${SAME_SUBJECT} AND branch = @branch AND resolvedAt IS NULL AND id != @id`;
    return this.database.all(sql, { id, step, suite, test, branch });
  }

  /**
   * The other problems of the same subject whose bisection runs or has found its commits: those that began in the
   * same commit range, and those of the same branch that were open at the same time.
   */
  bisectedElsewhere(problem: Problem): Problem[] {
    const { id, step, suite, test, repository, branch, commitRange, isListed, openedAt, resolvedAt } =
      problem;
    if (commitRange === null) return [];
    const sql = `SELECT * FROM problems INDEXED BY problemsByTest
      WHERE ${SAME_SUBJECT} AND id != @id AND bisection IN ('running', 'found', 'range') AND isListed >= @isListed
        AND (commitRange = @commitRange OR (repository IS @repository AND branch = @branch
          AND coalesce(resolvedAt >= @openedAt, true) AND coalesce(openedAt <= @resolvedAt, true)))
      ORDER BY commitRange != @commitRange, id`;
    const place = { repository, branch, commitRange, isListed, openedAt, resolvedAt };
    return this.database.all(sql, { id, step, suite, test, ...place });
  }

  /** The problems whose culprit is this commit, oldest first. */
  causedBy(repository: string, revision: string, limit: number): Problem[] {
    const sql = 'SELECT * FROM problems WHERE culprit = ? AND repository = ? ORDER BY id LIMIT ?';
    return this.database.all(sql, revision, repository, limit);
  }

  beingBisected(): Problem[] {
    return this.database.all(
      "SELECT * FROM problems INDEXED BY bisectedProblems WHERE bisection = 'running'",
    );
  }

  addBisectResult(problem: number, number: number | null, { revision, outcome }: BisectResult): void {
    this.database.run(
      'INSERT OR REPLACE INTO bisectResults (problem, number, revision, outcome) VALUES (?, ?, ?, ?)',
      problem,
      number,
      revision,
      outcome,
    );
    this.announce({ type: 'problems' });
  }

  /** Oldest build first. The number is null for a revision on which the builder was skipped. */
  bisectResults(problem: number): (BisectResult & { number: number | null })[] {
    const sql = 'SELECT number, revision, outcome FROM bisectResults WHERE problem = ? ORDER BY number';
    return this.database.all(sql, problem);
  }

  clearBisectResults(problem: number): void {
    this.database.run('DELETE FROM bisectResults WHERE problem = ?', problem);
  }
}
