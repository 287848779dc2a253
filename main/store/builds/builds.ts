import type { BuildEnvironment } from '../../model/build-environment.ts';
import type { Source } from '../../model/buildset.ts';
import type { Announce } from '../../model/events.ts';
import type { BuilderDefinition, PropertyValue } from '../../model/farm.ts';
import type { Placement } from '../../model/machine-name.ts';
import type { Result } from '../../model/result.ts';
import { type BuildFilter, conditionOf, namesBranches, parametersOf } from './build-filter.ts';
import { type Build, type BuildUpdate, type NewBuild, SELECT_BUILDS } from './build-row.ts';
import { type Database, required, type Slice } from '../database/database.ts';
import { BELONGS_TO_REF, COUNTS_FOR_STATUS } from '../policy-conditions.ts';
import { parseDefinition } from './stored-definition.ts';

export type { Build };

export type SourcedProperties = Record<string, { value: PropertyValue; source: string }>;

/** A split build also runs on the workers that have joined it. */
const RUNS_ON = {
  builder: 'builder = @name',
  worker: '(worker = @name OR id IN (SELECT build FROM parts WHERE result IS NULL AND worker = @name))',
};

const IN_REPOSITORY = 'coalesce(repository = @repository, true)';

export class Builds {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  nextNumber(builder: string): number {
    const sql = 'SELECT max(number) AS last FROM builds WHERE builder = ?';
    return (this.database.get<{ last: number | null }>(sql, builder)?.last ?? 0) + 1;
  }

  add(
    fields: NewBuild,
    definition: BuilderDefinition,
    properties: SourcedProperties,
    sources: number[],
  ): Build {
    const id = this.database.insert('builds', {
      ...fields,
      properties: JSON.stringify(properties),
      definition: JSON.stringify(definition),
    });
    for (const buildset of new Set(sources)) this.database.insert('buildSources', { build: id, buildset });
    const build = this.get(id);
    this.announceStartOrEnd(build);
    return build;
  }

  update(build: Build, fields: Partial<Source & BuildUpdate>): void {
    this.database.update('builds', build.id, fields);
    this.announce({ type: 'builder', name: build.builder });
  }

  finish(build: Build, fields: { result: Result; text: string; finishedAt: number }): void {
    this.database.update('builds', build.id, { ...fields, eta: null });
    // What a job's steps hand on to each other may hold the values that it has masked.
    this.database.run(
      "UPDATE builds SET environment = json_remove(environment, '$.jobState') WHERE id = ? AND environment != '{}'",
      build.id,
    );
    this.announceStartOrEnd(build);
  }

  get(id: number): Build {
    return required(this.withId(id), `build ${id}`);
  }

  /** Undefined if retention has deleted the build. */
  withId(id: number): Build | undefined {
    return this.database.get(`${SELECT_BUILDS} WHERE id = ?`, id);
  }

  find(builder: string, number: number): Build | undefined {
    return this.database.get(`${SELECT_BUILDS} WHERE builder = ? AND number = ?`, builder, number);
  }

  definition(id: number): BuilderDefinition {
    return parseDefinition(this.json(id, 'definition'));
  }

  properties(id: number): SourcedProperties {
    return JSON.parse(this.json(id, 'properties')) as SourcedProperties;
  }

  setProperties(id: number, properties: SourcedProperties): void {
    this.database.update('builds', id, { properties: JSON.stringify(properties) });
  }

  environment(id: number): BuildEnvironment {
    return JSON.parse(this.json(id, 'environment')) as BuildEnvironment;
  }

  /** What the newest trusted build of a builder was given for these tools, and for its container. */
  lastEnvironment({ name, tools }: Pick<BuilderDefinition, 'name' | 'tools'>): BuildEnvironment | undefined {
    const sql = `SELECT id FROM builds WHERE builder = ? AND trust = 'trusted' AND environment != '{}'
      AND definition -> 'tools' IS ? ORDER BY number DESC LIMIT 1`;
    const row = this.database.get<{ id: number }>(sql, name, tools ? JSON.stringify(tools) : null);
    return row && this.environment(row.id);
  }

  setEnvironment(id: number, environment: BuildEnvironment): void {
    this.database.update('builds', id, { environment: JSON.stringify(environment) });
  }

  /** The number of the builder's last earlier build in a folder on the same machine, or 0. */
  previousIn({ builder, number, worker, instance }: Build, builddir: string): number {
    const sql = `SELECT number FROM builds WHERE builder = ? AND number < ? AND +worker = ? AND instance IS ?
      AND definition ->> 'builddir' = ? ORDER BY number DESC LIMIT 1`;
    return (
      this.database.get<{ number: number }>(sql, builder, number, worker, instance, builddir)?.number ?? 0
    );
  }

  isPinned(id: number): boolean {
    return this.database.get('SELECT 1 FROM builds WHERE id = ? AND pinned', id) !== undefined;
  }

  hasLostArtifacts(id: number): boolean {
    return this.database.get('SELECT 1 FROM builds WHERE id = ? AND hasLostArtifacts', id) !== undefined;
  }

  setPinned(id: number, isPinned: boolean): void {
    this.database.update('builds', id, { pinned: Number(isPinned) });
  }

  /** Oldest first. */
  running(): Build[] {
    return this.database.all(`${SELECT_BUILDS} WHERE result IS NULL ORDER BY id`);
  }

  /** Oldest first. */
  runningOf(of: 'builder' | 'worker', name: string): Build[] {
    return this.database.all(
      `${SELECT_BUILDS} INDEXED BY runningBuilds WHERE result IS NULL AND ${RUNS_ON[of]} ORDER BY id`,
      { name },
    );
  }

  countRunning(of: 'builder' | 'worker', name: string): number {
    const sql = `SELECT count(*) AS count FROM builds INDEXED BY runningBuilds WHERE result IS NULL AND ${RUNS_ON[of]}`;
    return this.database.get<{ count: number }>(sql, { name })?.count ?? 0;
  }

  /** Oldest first. */
  after(id: number, limit: number): Build[] {
    return this.database.all(`${SELECT_BUILDS} WHERE id > ? ORDER BY id LIMIT ?`, id, limit);
  }

  list({ before, limit }: Slice): Build[] {
    return this.database.all(`${SELECT_BUILDS} WHERE id < ? ORDER BY id DESC LIMIT ?`, before, limit);
  }

  /** Newest first. The slice is of build numbers, not ids. */
  ofBuilder(builder: string, { before, limit }: Slice): Build[] {
    const sql = `${SELECT_BUILDS} WHERE builder = ? AND number < ? ORDER BY number DESC LIMIT ?`;
    return this.database.all(sql, builder, before, limit);
  }

  runningOn(placement: Placement): Pick<Build, 'builder' | 'number'>[] {
    const isThere = 'result IS NULL AND worker = @worker AND instance IS @instance';
    return this.database.all(
      `SELECT builder, number FROM builds INDEXED BY runningBuilds
       WHERE result IS NULL AND (${isThere} OR id IN (SELECT build FROM parts WHERE ${isThere}))`,
      { ...placement },
    );
  }

  ofWorker(worker: string, { before, limit }: Slice): Build[] {
    const sql = `${SELECT_BUILDS} WHERE worker = ? AND id < ? ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, worker, before, limit);
  }

  /** The builds that are listed among a builder's results, newest first. */
  recent(
    builder: string,
    limit: number,
    filter: BuildFilter = {},
  ): Pick<Build, 'number' | 'result' | 'stopReason'>[] {
    return this.database.all(
      `SELECT number, result, stopReason FROM builds ${namesBranches(filter) ? 'INDEXED BY buildsOnBranch' : ''}
       WHERE builder = @builder AND ${COUNTS_FOR_STATUS} AND ${conditionOf(filter)} ORDER BY number DESC LIMIT @limit`,
      { builder, limit, ...parametersOf(filter) },
    );
  }

  /** What a builder lately checked out when it was asked for no branch or revision. */
  defaultBranchOf(builder: string): string | null {
    const latest = `SELECT number, branch, buildset FROM builds WHERE builder = ? ORDER BY number DESC LIMIT 100`;
    const sql = `SELECT latest.branch FROM (${latest}) AS latest JOIN buildsets asked ON asked.id = buildset
      WHERE latest.branch IS NOT NULL AND asked.branch IS NULL AND asked.revision IS NULL ORDER BY number DESC`;
    return this.database.get<{ branch: string }>(sql, builder)?.branch ?? null;
  }

  setProblemBranch(build: Build, branch: string): void {
    this.database.update('builds', build.id, { problemBranch: branch });
  }

  /** The builds that opened and resolved the problems of a branch, newest first. */
  onProblemBranch(builder: string, branch: string, limit: number): Build[] {
    const sql = `${SELECT_BUILDS} INDEXED BY buildsByProblemBranch WHERE builder = ? AND problemBranch = ? ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, builder, branch, limit);
  }

  /** A builder's finished builds of a revision, newest first. */
  ofRevision(builder: string, revision: string, limit: number): Build[] {
    const sql = `${SELECT_BUILDS} INDEXED BY buildsByRevisionAndBuilder
      WHERE revision = ? AND revision IS NOT NULL AND builder = ? AND result IS NOT NULL ORDER BY id DESC LIMIT ?`;
    return this.database.all(sql, revision, builder, limit);
  }

  ofBuildset(buildset: number): Build[] {
    const ids = 'SELECT build FROM buildSources WHERE buildset = ?';
    return this.database.all(`${SELECT_BUILDS} WHERE id IN (${ids}) ORDER BY id`, buildset);
  }

  ofChange(change: number): Build[] {
    const ids = 'SELECT build FROM buildsetChanges JOIN buildSources USING (buildset) WHERE change = ?';
    return this.database.all(`${SELECT_BUILDS} WHERE id IN (${ids}) ORDER BY id`, change);
  }

  /** The builds of a revision for any ref, oldest first. With a repository of null, it may be in any. */
  ofCommit(repository: string | null, revision: string): Build[] {
    const sql = `${SELECT_BUILDS} INDEXED BY buildsByRevision WHERE revision = @revision AND ${IN_REPOSITORY}
      AND ${BELONGS_TO_REF} AND NOT hasUnknownSource ORDER BY id`;
    return this.database.all(sql, { repository, revision });
  }

  /** The builds that were started for a revision's changes, whichever revision they built. Oldest first. */
  coveringCommit(repository: string | null, revision: string): Build[] {
    const ids = `SELECT build FROM changes JOIN buildsetChanges ON change = changes.id JOIN buildSources USING (buildset)
      WHERE revision = @revision AND ${IN_REPOSITORY}`;
    return this.database.all(`${SELECT_BUILDS} WHERE id IN (${ids}) ORDER BY id`, { repository, revision });
  }

  private json(id: number, column: 'definition' | 'properties' | 'environment'): string {
    const row = this.database.get<{ json: string }>(`SELECT ${column} AS json FROM builds WHERE id = ?`, id);
    return required(row, `build ${id}`).json;
  }

  private announceStartOrEnd(build: Build): void {
    this.announce({ type: 'build', id: build.id });
    this.announce({ type: 'builder', name: build.builder });
    this.announce({ type: 'worker', name: build.worker });
  }
}

export function valuesOf(properties: SourcedProperties): Record<string, PropertyValue> {
  return Object.fromEntries(Object.entries(properties).map(([name, { value }]) => [name, value]));
}
