import type { Announce } from '../model/events.ts';
import type { StepDefinition } from '../model/farm.ts';
import type { TestCounts } from '../model/findings.ts';
import type { Result } from '../model/result.ts';
import { type Database, required } from './database/database.ts';

export interface StepRecord extends TestCounts {
  readonly id: number;
  readonly build: number;
  readonly position: number;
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
  /** 1 if more tests may have run, or failed, than are listed. */
  readonly hasIncompleteTests: number;
  /** 1 if it has failed tests, and would have failed without them too. */
  readonly hasOwnFailure: number;
  /** 1 if it asked for a checkout that failed. */
  readonly hasFailedCheckout: number;
  /** JSON: a list of links, and the last value of each progress metric. */
  readonly links: string;
  readonly metrics: string;
}

type Progress = Omit<StepRecord, 'id' | 'build' | 'position' | 'name' | 'type'>;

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

  update(id: number, fields: Partial<Progress>): void {
    this.database.update('steps', id, fields);
    this.announce({ type: 'step', id });
  }

  get(id: number): StepRecord {
    return required(this.database.get<StepRecord>('SELECT * FROM steps WHERE id = ?', id), `step ${id}`);
  }

  /** The steps that passed in a builder's latest builds, newest first. */
  passedLately(builder: string, builds: number): StepRecord[] {
    return this.database.all(
      `SELECT * FROM steps
       WHERE build IN (SELECT id FROM builds WHERE builder = ? ORDER BY number DESC LIMIT ?)
         AND result IN ('success', 'warnings')
       ORDER BY id DESC`,
      builder,
      builds,
    );
  }

  testCounts(build: number): TestCounts {
    const sql = `SELECT total(passed) AS passed, total(failed) AS failed, total(skipped) AS skipped
      FROM steps WHERE build = ?`;
    return required(this.database.get<TestCounts>(sql, build), `steps of build ${build}`);
  }

  latestEnd(build: number): number | null {
    return (
      this.database.get<{ time: number | null }>(
        'SELECT max(finishedAt) AS time FROM steps WHERE build = ?',
        build,
      )?.time ?? null
    );
  }

  ofBuild(build: number): StepRecord[] {
    return this.database.all('SELECT * FROM steps WHERE build = ? ORDER BY position', build);
  }
}
