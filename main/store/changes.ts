import type { Change, ChangeExcerpt, ExcerptSize, NewChange } from '../model/source/change.ts';
import type { Announce } from '../model/events.ts';
import { clip } from '../text/clip.ts';
import { type Database, required, type Slice } from './database/database.ts';
import { SizedCache } from './sized-cache.ts';

type Row = Omit<Change, 'files' | 'onDefaultBranch'> & { files: string; onDefaultBranch: number };
type Range<Value> = readonly [from: Value, to: Value];

/** What is known of a build's changes without reading their files and messages. */
export interface ChangeSummary {
  /** Oldest first. */
  readonly ids: readonly number[];
  /** Sorted, and each once. */
  readonly authors: readonly string[];
  readonly fileCount: number;
  readonly lastCommittedAt: number | null;
}

/** Excerpts up to this size are cached, so they cost little however large their change is. */
const CACHED_EXCERPT: ExcerptSize = { files: 100, comments: 10_000 };
const CACHE_BYTES = 4 * 1024 ** 2;
const ENTRY_BYTES = 256;
/** Counting the files of a longer list in SQL costs more than a look at its excerpt. */
const SHORT_LIST_BYTES = 16 * 1024;

const IDS_OF_SETS = 'SELECT change FROM buildsetChanges WHERE buildset IN (SELECT value FROM json_each(?))';

/** Hundreds of builds may share one commit of megabytes, or thousands of commits, so what they ask is cached. */
export class Changes {
  private readonly excerpts = new SizedCache<number, ChangeExcerpt>(CACHE_BYTES, bytesOf);
  /** The key of `summaries` and `fileLists` is the ids of a build's sets. */
  private readonly summaries = new SizedCache<string, ChangeSummary>(CACHE_BYTES, bytesOf);
  private readonly fileLists = new SizedCache<string, readonly string[]>(4 * CACHE_BYTES, bytesOf);

  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  add(change: NewChange, receivedAt: number): Change {
    const id = this.database.insert('changes', {
      ...change,
      onDefaultBranch: Number(change.onDefaultBranch),
      files: JSON.stringify(change.files),
      overtakenBy: change.overtakenBy ?? null,
      receivedAt,
    });
    if (change.overtakenBy) {
      const sql = 'INSERT INTO buildsetChanges SELECT buildset, ? FROM buildsetChanges WHERE change = ?';
      this.database.run(sql, id, change.overtakenBy);
      this.summaries.clear();
      this.fileLists.clear();
    }
    // The id may have been that of a change whose transaction was rolled back.
    this.excerpts.delete(id);
    this.announce({ type: 'change', id });
    return { ...change, id, receivedAt };
  }

  get(id: number): Change {
    return required(this.find(id), `change ${id}`);
  }

  find(id: number): Change | undefined {
    return this.select('WHERE id = ?', id)[0];
  }

  exists(id: number): boolean {
    return this.database.get('SELECT 1 FROM changes WHERE id = ?', id) !== undefined;
  }

  /** Undefined for a change that does not exist, as after retention has deleted it. */
  excerpt(id: number, size: ExcerptSize = CACHED_EXCERPT): ChangeExcerpt | undefined {
    const cached = this.excerpts.get(id);
    if (cached && covers(cached, size) && this.exists(id)) return shorten(cached, size);
    const change = this.find(id);
    if (!change) return undefined;
    const whole = { ...change, fileCount: change.files.length, commentsLength: change.comments.length };
    const isLarge = whole.fileCount > CACHED_EXCERPT.files || whole.commentsLength > CACHED_EXCERPT.comments;
    // The excerpt is cloned, since a slice of a string keeps all of that string in memory.
    if (isLarge && !cached) this.excerpts.set(id, structuredClone(shorten(whole, CACHED_EXCERPT)));
    return shorten(whole, size);
  }

  /** Newest first. */
  ids({ before, limit }: Slice): number[] {
    return this.database.ids('SELECT id FROM changes WHERE id < ? ORDER BY id DESC LIMIT ?', before, limit);
  }

  /** Ids, newest first. */
  receivedBetween(from: number, until: number, limit: number): number[] {
    const sql = `SELECT id FROM changes WHERE receivedAt >= ? AND receivedAt < ?
      ORDER BY receivedAt DESC, id DESC LIMIT ?`;
    return this.database.ids(sql, from, until, limit);
  }

  ofBuild(build: number): ChangeSummary {
    const sets = this.setsOf(build);
    return this.summaries.get(sets) ?? this.summaries.set(sets, this.summarise(sets));
  }

  /** Every file that a build's changes touch, each once. */
  filesOfBuild(build: number): string[] {
    const sets = this.setsOf(build);
    const sql = `SELECT files FROM changes WHERE id IN (${IDS_OF_SETS}) ORDER BY id`;
    const read = (): string[] =>
      this.database.all<Pick<Row, 'files'>>(sql, sets).flatMap(({ files }) => JSON.parse(files) as string[]);
    return [...(this.fileLists.get(sets) ?? this.fileLists.set(sets, [...new Set(read())]))];
  }

  /** The first change that reported a revision. */
  ofRevision(revision: string): Pick<Change, 'id' | 'branch'> | undefined {
    return this.database.get(
      'SELECT id, branch FROM changes WHERE revision = ? ORDER BY id LIMIT 1',
      revision,
    );
  }

  /** The changes that reported a commit, of this repository or an unnamed one. Oldest first. */
  ofCommit(repository: string, revision: string): Pick<Change, 'id' | 'branch'>[] {
    const sql = `SELECT id, branch FROM changes
      WHERE revision = @revision AND coalesce(repository, @repository) = @repository ORDER BY id`;
    return this.database.all(sql, { repository, revision });
  }

  /** The branches on which a commit has been reported. */
  branchesOf(repository: string, revision: string): (string | null)[] {
    const sql = 'SELECT branch FROM changes WHERE revision = ? AND repository = ?';
    return this.database.all<Pick<Change, 'branch'>>(sql, revision, repository).map(({ branch }) => branch);
  }

  /**
   * Possible duplicates, newest first: changes whose revision lies between two texts, and those by the same
   * author between two times if either they or `change` have no revision.
   */
  resembling({ who, revision }: NewChange, revisions: Range<string | null>, times: Range<number>): Change[] {
    // The `+` keeps SQLite from reading all that the author has just pushed, to find those with no revision.
    const byAuthor = revision === null ? 'who = ?' : 'revision IS NULL AND +who = ?';
    const sql = `WHERE revision BETWEEN ? AND ? OR (${byAuthor} AND committedAt BETWEEN ? AND ?) ORDER BY id DESC`;
    return this.select(sql, ...revisions, who, ...times);
  }

  /** Whether no newer change has come on the same branch. */
  isLatest({ id, repository, branch }: Change): boolean {
    const sql =
      'SELECT 1 FROM changes WHERE id > ? AND repository IS ? AND branch IS ? AND overtakenBy IS NULL';
    return this.database.get(sql, id, repository, branch) === undefined;
  }

  /** The ways by which the master has heard of a change. */
  routesOf(id: number): string[] {
    const sql = 'SELECT route FROM changeRoutes WHERE change = ?';
    return this.database.all<{ route: string }>(sql, id).map(({ route }) => route);
  }

  /** The ways by which the master has heard that a commit is on a branch, of this repository or an unnamed one. */
  routesOfCommit(repository: string, { branch, revision }: Pick<Change, 'branch' | 'revision'>): string[] {
    const sql = `SELECT DISTINCT route FROM changes JOIN changeRoutes ON change = id
      WHERE revision = @revision AND +branch IS @branch AND coalesce(repository, @repository) = @repository`;
    return this.database
      .all<{ route: string }>(sql, { repository, branch, revision })
      .map(({ route }) => route);
  }

  addRoute(id: number, route: string): void {
    this.database.run('INSERT OR IGNORE INTO changeRoutes VALUES (?, ?)', id, route);
  }

  /** The schedulers that have asked for a build of a change. */
  schedulersOf(id: number): (string | null)[] {
    const sql = 'SELECT scheduler FROM buildsetChanges JOIN buildsets ON id = buildset WHERE change = ?';
    return this.database.all<{ scheduler: string | null }>(sql, id).map(({ scheduler }) => scheduler);
  }

  /** The ids of a build's sets, as JSON. */
  private setsOf(build: number): string {
    const sql =
      'SELECT json_group_array(buildset ORDER BY buildset) AS ids FROM buildSources WHERE build = ?';
    return this.database.get<{ ids: string }>(sql, build)?.ids ?? '[]';
  }

  private summarise(sets: string): ChangeSummary {
    const rows = this.database.all<Pick<Change, 'id' | 'who' | 'committedAt'> & { fileCount: number | null }>(
      `SELECT id, who, committedAt,
         iif(octet_length(files) <= ${SHORT_LIST_BYTES}, json_array_length(files), NULL) AS fileCount
       FROM changes WHERE id IN (${IDS_OF_SETS}) ORDER BY id`,
      sets,
    );
    return {
      ids: rows.map(({ id }) => id),
      authors: [...new Set(rows.map(({ who }) => who))].sort(),
      fileCount: rows.reduce((sum, row) => sum + (row.fileCount ?? this.excerpt(row.id)?.fileCount ?? 0), 0),
      lastCommittedAt:
        rows.length > 0 ? rows.reduce((last, row) => Math.max(last, row.committedAt), -Infinity) : null,
    };
  }

  private select(clauses: string, ...parameters: (number | string | null)[]): Change[] {
    return this.database.all<Row>(`SELECT * FROM changes ${clauses}`, ...parameters).map((row) => ({
      ...row,
      onDefaultBranch: row.onDefaultBranch === 1,
      files: JSON.parse(row.files) as string[],
    }));
  }
}

function shorten(change: ChangeExcerpt, size: ExcerptSize): ChangeExcerpt {
  return {
    ...change,
    files: change.files.slice(0, size.files),
    comments: clip(change.comments, size.comments),
  };
}

/** Whether the cached excerpt of a change holds all that is asked for. */
function covers({ fileCount, commentsLength }: ChangeExcerpt, size: ExcerptSize): boolean {
  return (
    Math.min(size.files, fileCount) <= CACHED_EXCERPT.files &&
    Math.min(size.comments, commentsLength) <= CACHED_EXCERPT.comments
  );
}

/** About what a cache's entry takes in memory, where a character may take two bytes. */
function bytesOf(value: unknown, key: unknown): number {
  return ENTRY_BYTES + 2 * JSON.stringify([key, value]).length;
}
