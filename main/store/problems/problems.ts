import type { Announce } from '../../model/events.ts';
import type { BisectionState, BisectResult, Subject } from '../../model/problem.ts';
import { type Database, required, type Slice } from '../database/database.ts';

/** One subject's run of failures on one builder and branch. It names builds by number. */
export interface Problem extends Subject {
  readonly id: number;
  readonly builder: string;
  /** Empty for a builder with no source. */
  readonly branch: string;
  readonly message: string;
  /** 1 if the test did not exist in the last good build. */
  readonly isNewTest: number;
  readonly goodNumber: number | null;
  readonly firstNumber: number;
  readonly lastNumber: number;
  readonly resolvedNumber: number | null;
  readonly failures: number;
  readonly openedAt: number;
  readonly resolvedAt: number | null;
  readonly commitRange: number | null;
  readonly bisection: BisectionState | null;
  readonly note: string;
  /** JSON: the revisions that bisection has not ruled out. */
  readonly suspects: string | null;
  readonly culprit: string | null;
}

type Findings = 'bisection' | 'note' | 'suspects' | 'culprit';
type Progress = 'failures' | 'resolvedAt' | 'resolvedNumber';

export interface ProblemFilter {
  readonly state?: 'open' | 'resolved';
  readonly builder?: string;
}

const OPEN = 'FROM problems INDEXED BY openProblems WHERE resolvedAt IS NULL';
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

  list({ state, builder }: ProblemFilter, { before, limit }: Slice): Problem[] {
    const all = 'FROM problems WHERE true';
    const from = { open: OPEN, resolved: `${all} AND resolvedAt IS NOT NULL`, all }[state ?? 'all'];
    const sql = `SELECT * ${from} AND builder = coalesce(?, builder) AND id < ? ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, builder ?? null, before, limit);
  }

  countOpen(): number {
    return this.database.get<{ count: number }>(`SELECT count(*) AS count ${OPEN}`)?.count ?? 0;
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

  /** The open problems of the same builder that began between the same two revisions. */
  alongside({ commitRange, builder }: Problem): Problem[] {
    const sql = 'SELECT * FROM problems WHERE commitRange = ? AND builder = ? AND resolvedAt IS NULL';
    return this.database.all(sql, commitRange, builder);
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
