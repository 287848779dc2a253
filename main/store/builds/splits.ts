import type { BuildEnvironment } from '../../model/build-environment.ts';
import type { Announce } from '../../model/events.ts';
import type { Placement } from '../../model/machine-name.ts';
import type { Result } from '../../model/result.ts';
import type { SourcedProperties } from './builds.ts';
import { type Database, required } from '../database/database.ts';
import type { StepRecord } from './steps.ts';

/** One machine's share of a build that has a split step. The build's own machine has the first. */
export interface Part extends Placement {
  readonly id: number;
  readonly build: number;
  readonly number: number;
  /** 1 once it has run the earlier steps, and may take batches. */
  readonly isReady: number;
  readonly startedAt: number;
  readonly finishedAt: number | null;
  /** How the part itself ended, whatever its batches gave. */
  readonly result: Result | null;
  readonly text: string;
}

/** What a batch's run has shown. */
export interface BatchReport {
  /** The time that its tests took, for each file that they name. */
  readonly times: readonly [file: string, ms: number][];
  readonly failedFiles: readonly string[];
  /** The files that it wrote for later steps, from the builder's folder. */
  readonly gathered: readonly string[];
}

/** One run of a split step, for some of its files. It has a step's record, so its journal and logs are its own. */
export interface Batch extends Placement {
  readonly number: number;
  readonly record: StepRecord;
  readonly files: readonly string[];
  readonly report: BatchReport;
  /** Where its output begins in the split step's log, once merging has begun. */
  readonly firstRow: number | null;
  /** The last of its log's blocks that has been copied there. */
  readonly copiedBlock: number;
  readonly isMerged: number;
}

type BatchRow = Omit<Batch, 'record' | 'files' | 'report'> & { step: number; files: string; report: string };

const NO_REPORT: BatchReport = { times: [], failedFiles: [], gathered: [] };
const SELECT_PARTS =
  'SELECT id, build, number, worker, instance, isReady, startedAt, finishedAt, result, text FROM parts';

/** The parts and batches of split steps, and the times that their files took. */
export class Splits {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
    private readonly stepWithId: (id: number) => StepRecord,
  ) {}

  addPart(build: number, placement: Placement, startedAt: number, properties: SourcedProperties): Part {
    const { worker, instance } = placement;
    const number = this.partsOf(build).length + 1;
    const fields = { build, number, worker, instance, startedAt, properties: JSON.stringify(properties) };
    return this.announced(this.database.insert('parts', fields));
  }

  updatePart(id: number, fields: Partial<Pick<Part, 'isReady' | 'finishedAt' | 'result' | 'text'>>): void {
    this.database.update('parts', id, fields);
    this.announced(id);
  }

  part(id: number): Part {
    return required(this.database.get<Part>(`${SELECT_PARTS} WHERE id = ?`, id), `part ${id}`);
  }

  partsOf(build: number): Part[] {
    return this.database.all(`${SELECT_PARTS} WHERE build = ? ORDER BY number`, build);
  }

  runningParts(): Part[] {
    return this.database.all(`${SELECT_PARTS} WHERE result IS NULL`);
  }

  variablesOf(part: number): { properties: SourcedProperties; environment: BuildEnvironment } {
    const sql = 'SELECT properties, environment FROM parts WHERE id = ?';
    const row = required(this.database.get<Record<'properties' | 'environment', string>>(sql, part), 'part');
    return {
      properties: JSON.parse(row.properties) as SourcedProperties,
      environment: JSON.parse(row.environment) as BuildEnvironment,
    };
  }

  setProperties(part: number, properties: SourcedProperties): void {
    this.database.update('parts', part, { properties: JSON.stringify(properties) });
  }

  setEnvironment(part: number, environment: BuildEnvironment): void {
    this.database.update('parts', part, { environment: JSON.stringify(environment) });
  }

  /** Gives a part's machine, properties and environment to its build. */
  moveBuildTo(part: number): void {
    this.database.run(
      `UPDATE builds SET worker = parts.worker, instance = parts.instance, properties = parts.properties,
         environment = parts.environment FROM parts WHERE parts.id = ? AND builds.id = parts.build`,
      part,
    );
    this.announced(part);
  }

  addBatch(step: number, number: number, files: readonly string[]): void {
    const json = { files: JSON.stringify(files), report: JSON.stringify(NO_REPORT) };
    this.database.insert('batches', { id: step, number, ...json });
  }

  setReport(step: number, report: BatchReport): void {
    this.database.update('batches', step, { report: JSON.stringify(report) });
  }

  updateBatch(step: number, fields: Partial<Pick<Batch, 'firstRow' | 'copiedBlock' | 'isMerged'>>): void {
    this.database.update('batches', step, fields);
  }

  batchesOf(build: number): Batch[] {
    const sql = `SELECT batches.id AS step, batches.number, files, report, firstRow, copiedBlock, isMerged,
        worker, instance
      FROM steps JOIN batches USING (id) JOIN parts ON parts.id = part WHERE steps.build = ? ORDER BY steps.id`;
    return this.database.all<BatchRow>(sql, build).map(({ step, files, report, ...batch }) => ({
      ...batch,
      record: this.stepWithId(step),
      files: JSON.parse(files) as string[],
      report: JSON.parse(report) as BatchReport,
    }));
  }

  /** Null for a step that is no batch. */
  countFiles(step: number): number | null {
    const sql = 'SELECT json_array_length(files) AS count FROM batches WHERE id = ?';
    return this.database.get<{ count: number }>(sql, step)?.count ?? null;
  }

  timingsOf(builder: string): string | undefined {
    return this.database.get<{ json: string }>('SELECT json FROM splitTimings WHERE builder = ?', builder)
      ?.json;
  }

  setTimings(builder: string, json: string): void {
    this.database.run('REPLACE INTO splitTimings VALUES (?, ?)', builder, json);
  }

  private announced(id: number): Part {
    const part = this.part(id);
    this.announce({ type: 'worker', name: part.worker });
    // A "build" event says that a build has started or ended, so the event of the part's last step tells of the part.
    const last = 'SELECT id FROM steps WHERE build = ? AND part = ? ORDER BY id DESC LIMIT 1';
    for (const step of this.database.ids(last, part.build, id)) this.announce({ type: 'step', id: step });
    return part;
  }
}
