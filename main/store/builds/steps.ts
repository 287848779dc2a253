import type { Announce } from '../../model/events.ts';
import type { StepDefinition } from '../../model/farm.ts';
import type { TestCounts } from '../../model/findings.ts';
import type { Result } from '../../model/result.ts';
import { type Database, required } from '../database/database.ts';

export interface StepRecord extends TestCounts {
  readonly id: number;
  readonly build: number;
  /** Where its definition stands among the builder's steps. */
  readonly position: number;
  /** Set if it is a batch of a split step, or an earlier step on a machine that has joined. */
  readonly part: number | null;
  readonly name: string;
  readonly type: string;
  readonly text: string;
  readonly waitingSince: number | null;
  readonly waitedFor: string;
  readonly startedAt: number | null;
  readonly finishedAt: number | null;
  readonly result: Result | null;
  readonly eta: number | null;
  readonly errors: number;
  readonly warnings: number;
  readonly notices: number;
  /** How many of the tests that passed the runner only counted. */
  readonly unnamedPasses: number;
  /** 1 if more tests may have run, or failed, than are listed. */
  readonly hasIncompleteTests: number;
  /** 1 if it has failed tests, and would have failed without them too. */
  readonly hasOwnFailure: number;
  /** 1 if it asked for a checkout that failed. */
  readonly hasFailedCheckout: number;
  /** The repository that the step checked out, if any. */
  readonly repository: string | null;
  readonly checkoutRevision: string | null;
  /** JSON: a list of links, and the last value of each progress metric. */
  readonly links: string;
  readonly metrics: string;
}

type Progress = Omit<StepRecord, 'id' | 'build' | 'position' | 'part' | 'name' | 'type'>;

/** If two columns have the same name, a row gets the later column's value. */
const SELECT = 'SELECT *, coalesce(origin, position) AS position FROM steps';

export class Steps {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  addAll(build: number, steps: readonly StepDefinition[]): void {
    steps.forEach(({ name, type }, position) =>
      this.database.insert('steps', { build, position, name, type }),
    );
  }

  /** Adds another run of one of the build's own steps. */
  addToPart(part: number, { build, position: origin, type }: StepRecord, name: string): number {
    const sql = 'SELECT max(position) + 1 AS next FROM steps WHERE build = ?';
    const position = this.database.get<{ next: number }>(sql, build)?.next ?? 0;
    const id = this.database.insert('steps', { build, position, name, type, part, origin });
    this.announce({ type: 'step', id });
    return id;
  }

  update(id: number, fields: Partial<Progress>): void {
    this.database.update('steps', id, fields);
    this.announce({ type: 'step', id });
  }

  get(id: number): StepRecord {
    return required(this.database.get<StepRecord>(`${SELECT} WHERE id = ?`, id), `step ${id}`);
  }

  /** The steps that passed in a builder's latest builds, newest first. */
  passedLately(builder: string, builds: number): StepRecord[] {
    return this.database.all(
      `SELECT * FROM steps
       WHERE build IN (SELECT id FROM builds WHERE builder = ? ORDER BY number DESC LIMIT ?)
         AND part IS NULL AND result IN ('success', 'warnings')
       ORDER BY id DESC`,
      builder,
      builds,
    );
  }

  testCounts(build: number): TestCounts {
    const sql = `SELECT total(passed) AS passed, total(failed) AS failed, total(skipped) AS skipped
      FROM steps WHERE build = ? AND part IS NULL`;
    return required(this.database.get<TestCounts>(sql, build), `steps of build ${build}`);
  }

  latestEnd(build: number, part: number | null = null): number | null {
    return (
      this.database.get<{ time: number | null }>(
        'SELECT max(finishedAt) AS time FROM steps WHERE build = ? AND part IS ?',
        build,
        part,
      )?.time ?? null
    );
  }

  /** The build's own steps, or those of one of its parts. */
  ofBuild(build: number, part: number | null = null): StepRecord[] {
    return this.database.all(`${SELECT} WHERE build = ? AND part IS ? ORDER BY steps.position`, build, part);
  }

  /** The build's own steps, and then those of all its parts. */
  withParts(build: number): StepRecord[] {
    return this.database.all(`${SELECT} WHERE build = ? ORDER BY steps.position`, build);
  }
}
