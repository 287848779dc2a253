import type { Result } from '../../model/result.ts';
import type { Build } from './builds.ts';
import type { Database, Slice } from '../database/database.ts';
import { COUNTS_FOR_STATUS } from '../policy-conditions.ts';
import type { StepRecord } from './steps.ts';

export interface BuilderBranch {
  readonly builder: string;
  /** Without a branch, the builds of every branch match. */
  readonly branch?: string;
}

/** A finished build that says something about the code. */
export interface ChartedBuild extends Pick<
  Build,
  | 'id'
  | 'number'
  | 'worker'
  | 'repository'
  | 'branch'
  | 'revision'
  | 'submittedAt'
  | 'startedAt'
  | 'coverableLines'
  | 'coveredLines'
> {
  readonly finishedAt: number;
  readonly result: Result;
}

export interface StepFigures extends Pick<StepRecord, 'name' | 'passed' | 'failed' | 'skipped' | 'warnings'> {
  /** Null if it did not run. */
  readonly durationMs: number | null;
}

export interface Timing {
  readonly suite: string;
  readonly name: string;
  readonly durationMs: number;
}

/** This repeats the condition of the `verdicts` indexes word for word, or SQLite could not use them. */
const IS_VERDICT = `${COUNTS_FOR_STATUS} AND result NOT IN ('cancelled', 'retry')`;

/** Reads what charts show. Each query walks an index and stops at its limit, however long the history is. */
export class Trends {
  constructor(private readonly database: Database) {}

  /** Newest first. The slice is of build numbers, not ids. */
  verdicts({ builder, branch }: BuilderBranch, slice: Slice): ChartedBuild[] {
    const [index, ofBranch] = branch ? ['verdictsByBranch', 'branch = @branch'] : ['verdicts', 'true'];
    return this.database.all(
      `SELECT id, number, worker, repository, branch, revision, submittedAt, startedAt, finishedAt, result,
         coverableLines, coveredLines
       FROM builds INDEXED BY ${index}
       WHERE builder = @builder AND ${ofBranch} AND number < @before AND ${IS_VERDICT}
       ORDER BY number DESC LIMIT @limit`,
      { builder, branch: branch ?? null, ...slice },
    );
  }

  /** The branches of a builder's latest builds, the latest first. */
  branches(builder: string, builds: number): string[] {
    const rows = this.database.all<{ branch: string | null }>(
      `SELECT branch FROM builds INDEXED BY verdicts WHERE builder = ? AND ${IS_VERDICT} ORDER BY number DESC LIMIT ?`,
      ...[builder, builds],
    );
    return [...new Set(rows.flatMap(({ branch }) => branch ?? []))];
  }

  steps(build: number): StepFigures[] {
    return this.database.all(
      `SELECT name, finishedAt - startedAt AS durationMs, passed, failed, skipped, warnings
       FROM steps WHERE build = ? AND part IS NULL ORDER BY position`,
      build,
    );
  }

  /** Slowest first. */
  slowestTests(build: number, limit: number): Timing[] {
    return this.database.all(
      `SELECT suite, name, durationMs FROM tests INDEXED BY testsByDuration
       WHERE build = ? AND durationMs > 0 ORDER BY durationMs DESC LIMIT ?`,
      ...[build, limit],
    );
  }
}
