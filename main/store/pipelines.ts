import type { ConfigError } from '../model/views/farm/farm.ts';
import type { Database } from './database/database.ts';

/** A commit, as one ref has it. */
export interface RefCommit {
  readonly repository: string;
  /** A branch's name, or the ref of a tag or of a pull request. */
  readonly branch: string;
  readonly revision: string;
}

/** A builder as the last readable commit of a ref defines it. */
export interface RefBuilder extends RefCommit {
  readonly builder: string;
  readonly definition: number;
}

/** A commit that was not built, because its pipeline has errors. */
export interface PipelineFailure {
  readonly branch: string;
  readonly revision: string;
  readonly errors: ConfigError[];
}

const OF_REF = 'repository = @repository AND branch = @branch';
const IS_BRANCH = "branch NOT GLOB 'refs/*'";
const OF_COMMIT = `${OF_REF} AND revision = @revision`;
const REF_BUILDERS = 'pipelineRefs JOIN pipelineBuilders ON pipelineRef = id';

/** The changes that pipelines have yet to build, the builders of each ref, and the errors of commits. */
export class Pipelines {
  constructor(private readonly database: Database) {}

  addUnplanned(change: number, repository: string, branch: string): void {
    this.database.insert('unplannedChanges', { change, repository, branch, isDue: 1 });
  }

  /** The refs that have a change to plan, oldest first. */
  dueRefs(repository: string): string[] {
    const sql = `SELECT branch FROM unplannedChanges WHERE repository = ? AND isDue
      GROUP BY branch ORDER BY min(change)`;
    return this.database.all<{ branch: string }>(sql, repository).map(({ branch }) => branch);
  }

  /** The commits that wait to be planned. */
  dueCommits(repository: string): { branch: string; revision: string | null }[] {
    const sql = `SELECT due.branch, revision FROM unplannedChanges AS due JOIN changes ON id = change
      WHERE due.repository = ? AND isDue`;
    return this.database.all(sql, repository);
  }

  /** Ids, oldest first. */
  unplanned(repository: string, branch: string): number[] {
    const sql = `SELECT change AS id FROM unplannedChanges WHERE ${OF_REF} ORDER BY change`;
    return this.database.ids(sql, { repository, branch });
  }

  markPlanned(changes: readonly number[]): void {
    const sql = 'DELETE FROM unplannedChanges WHERE change IN (SELECT value FROM json_each(?))';
    this.database.run(sql, JSON.stringify(changes));
  }

  /** Leaves changes that were not built for the next push to their ref. */
  postpone(changes: readonly number[]): void {
    const sql = 'UPDATE unplannedChanges SET isDue = 0 WHERE change IN (SELECT value FROM json_each(?))';
    this.database.run(sql, JSON.stringify(changes));
  }

  /** Has the branches that failed with errors planned again. Tags and pull requests stay as they are. */
  retryBranches(): void {
    this.database.run(`UPDATE unplannedChanges SET isDue = 1
      WHERE ${IS_BRANCH} AND change IN (SELECT change FROM pipelineErrors)`);
  }

  /** Forgets the unplanned changes of every other repository. */
  keepRepositories(names: readonly string[]): void {
    const sql = 'DELETE FROM unplannedChanges WHERE repository NOT IN (SELECT value FROM json_each(?))';
    this.database.run(sql, JSON.stringify(names));
  }

  /** The builders that have been asked to build a change. */
  buildersAskedFor(change: number): string[] {
    const sql =
      'SELECT DISTINCT builder FROM buildsetChanges JOIN requests USING (buildset) WHERE change = ?';
    return this.database.all<{ builder: string }>(sql, change).map(({ builder }) => builder);
  }

  /** Every builder of a repository's pipeline that something is stored for. */
  builderNames(repository: string): string[] {
    // A repository's name holds no character that is special in a glob.
    const sql = ['builds', 'requests', 'pipelineBuilders']
      .map((table) => `SELECT builder FROM ${table} WHERE builder GLOB @pattern`)
      .join(' UNION ');
    return this.database
      .all<{ builder: string }>(sql, { pattern: `${repository}/*` })
      .map(({ builder }) => builder);
  }

  /** In the order of their files. */
  buildersOf(repository: string, branch: string): RefBuilder[] {
    const sql = `SELECT repository, branch, revision, builder, definition FROM ${REF_BUILDERS}
      WHERE ${OF_REF} ORDER BY position`;
    return this.database.all(sql, { repository, branch });
  }

  /** Whether a ref defines a builder. It is also true if the ref's pipeline has not been read yet. */
  mayDefine(repository: string, branch: string, builder: string): boolean {
    const sql = `SELECT 1 FROM pipelineRefs WHERE ${OF_REF}
      AND NOT EXISTS (SELECT 1 FROM pipelineBuilders WHERE pipelineRef = id AND builder = @builder)`;
    return this.database.get(sql, { repository, branch, builder }) === undefined;
  }

  /** Whether a ref has a builder whose name is this one, a slash, and more. */
  hasBuilderUnder(repository: string, branch: string, name: string): boolean {
    // "0" is the character after "/", so this range holds exactly the names that begin with this name and a slash.
    const sql = `SELECT 1 FROM ${REF_BUILDERS} WHERE ${OF_REF} AND builder > @name || '/' AND builder < @name || '0'`;
    return this.database.get(sql, { repository, branch, name }) !== undefined;
  }

  /** Each builder of a repository's branches, once: as the default branch has it, or else as the oldest branch that does. */
  builders(repository: string, defaultBranch: string | null, limit: number): RefBuilder[] {
    const sql = `
      SELECT repository, branch, revision, builder, definition,
        min(iif(branch IS @defaultBranch, 0, id) * 65536 + position) AS rank
      FROM ${REF_BUILDERS} WHERE repository = @repository AND ${IS_BRANCH}
      GROUP BY builder ORDER BY rank LIMIT @limit`;
    return this.database.all(sql, { repository, defaultBranch, limit });
  }

  /** `definitions` gives each builder's id in the table of definitions. */
  setBuilders(commit: RefCommit, definitions: ReadonlyMap<string, number>): void {
    const [pipelineRef = 0] = this.database.ids(
      `INSERT INTO pipelineRefs (repository, branch, revision) VALUES (@repository, @branch, @revision)
       ON CONFLICT DO UPDATE SET revision = @revision RETURNING id`,
      { ...commit },
    );
    this.database.run('DELETE FROM pipelineBuilders WHERE pipelineRef = ?', pipelineRef);
    for (const [position, [builder, definition]] of [...definitions].entries())
      this.database.insert('pipelineBuilders', { pipelineRef, position, builder, definition });
  }

  /** Forgets a ref's builders, and the changes that waited for its next push. */
  removeRef(repository: string, branch: string): void {
    this.database.run(`DELETE FROM unplannedChanges WHERE ${OF_REF} AND NOT isDue`, { repository, branch });
    this.database.run(`DELETE FROM pipelineRefs WHERE ${OF_REF}`, { repository, branch });
  }

  errorsOf(commit: RefCommit): ConfigError[] {
    return this.failures(`WHERE ${OF_COMMIT}`, { ...commit })[0]?.errors ?? [];
  }

  /** A commit's errors on any ref, oldest first. */
  failuresOfCommit(repository: string, revision: string): PipelineFailure[] {
    return this.failures('WHERE repository = ? AND revision = ? ORDER BY change', repository, revision);
  }

  /** The errors of a ref's head, or of its last push if no later one has been built. */
  failureOfRef(repository: string, branch: string, head: string | null): PipelineFailure | undefined {
    const clauses = `WHERE ${OF_REF} AND (revision = @head OR change IN (SELECT change FROM unplannedChanges WHERE ${OF_REF}))
      ORDER BY revision = @head DESC, change DESC LIMIT 1`;
    return this.failures(clauses, { repository, branch, head })[0];
  }

  /** Retention deletes the errors with their change. */
  setErrors(commit: RefCommit, errors: readonly ConfigError[], change: number | null): void {
    if (errors.length === 0)
      this.database.run(`DELETE FROM pipelineErrors WHERE ${OF_COMMIT}`, { ...commit });
    else {
      const sql = 'REPLACE INTO pipelineErrors VALUES (@repository, @revision, @branch, @change, @errors)';
      this.database.run(sql, { ...commit, change, errors: JSON.stringify(errors) });
    }
  }

  private failures(clauses: string, ...parameters: Parameters<Database['run']>[1][]): PipelineFailure[] {
    const sql = `SELECT branch, revision, errors FROM pipelineErrors ${clauses}`;
    return this.database
      .all<Record<keyof PipelineFailure, string>>(sql, ...parameters)
      .map(({ errors, ...commit }) => ({ ...commit, errors: JSON.parse(errors) as ConfigError[] }));
  }
}
