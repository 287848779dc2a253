import type { Database } from '../database/database.ts';
import type { StepRecord } from './steps.ts';

/** The sequence of a command that a worker was given before its step began. */
export const PLANNED = 0;

/** The sequence of a command that outlives its step, and ends with the build. */
export const BACKGROUND = -1;

export interface EffectKey {
  readonly step: number;
  readonly sequence: number;
}

export interface Effect extends EffectKey {
  readonly fingerprint: string;
  /** JSON, or null while it is under way. */
  readonly outcome: string | null;
}

/** A command keeps the worker and limits with which it was first asked for, whatever changes before a replay. */
export interface CommandEffect extends Effect {
  readonly worker: string;
  readonly epoch: string;
  readonly maxLogBytes: number;
  /** When its `maxTime` will have ended it. */
  readonly deadline: number | null;
  /** 1 if it was given to the worker ahead of its step. */
  readonly wasPlanned: number;
  /** How much of its spool is stored. */
  readonly offset: number;
}

/** The journal from which a running step is replayed. */
export class Effects {
  constructor(private readonly database: Database) {}

  add(effect: Effect | CommandEffect): void {
    this.database.insert('effects', { ...effect });
  }

  find({ step, sequence }: EffectKey): Effect | CommandEffect | undefined {
    return this.database.get('SELECT * FROM effects WHERE step = ? AND sequence = ?', step, sequence);
  }

  advance({ step, sequence }: EffectKey, offset: number): void {
    this.database.run(
      'UPDATE effects SET offset = ? WHERE step = ? AND sequence = ?',
      offset,
      step,
      sequence,
    );
  }

  /** The commands that may be running on a worker, or whose output is still there. */
  unfinishedOn(worker: string): CommandEffect[] {
    return this.database.all('SELECT * FROM effects WHERE outcome IS NULL AND worker = ?', worker);
  }

  /** The commands that must end with a step. */
  unfinishedOf(step: number): CommandEffect[] {
    const sql = 'SELECT * FROM effects WHERE step = ? AND sequence != ? AND outcome IS NULL';
    return this.database.all(sql, step, BACKGROUND);
  }

  /** Call it in a transaction. */
  replace({ step, sequence }: EffectKey, effect: CommandEffect): void {
    this.database.run('DELETE FROM effects WHERE step = ? AND sequence = ?', step, sequence);
    this.add(effect);
  }

  isPlannedAfter({ build, part, id }: StepRecord): boolean {
    const sql =
      'SELECT 1 FROM steps JOIN effects ON step = id WHERE build = ? AND part IS ? AND id > ? AND sequence = ?';
    return this.database.get(sql, build, part, id, PLANNED) !== undefined;
  }

  /** A finished step is never replayed. */
  clear(step: number): void {
    this.database.run('DELETE FROM effects WHERE step = ? AND sequence != ?', step, BACKGROUND);
  }

  /** Forgets the background commands of a build that is over, or of one machine that has left it. Gives their steps. */
  clearBackground(build: number, machine: string | null = null): number[] {
    return this.database.ids(
      `DELETE FROM effects WHERE sequence = ? AND step IN (SELECT id FROM steps WHERE build = ?)
         AND worker = coalesce(?, worker) RETURNING step AS id`,
      BACKGROUND,
      build,
      machine,
    );
  }
}
