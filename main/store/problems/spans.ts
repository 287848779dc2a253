import type { Commit } from '../../sdk/repository.ts';
import { type Database, required } from '../database/database.ts';

/** The history between a revision that passed and a later one that failed. */
export interface Span {
  readonly id: number;
  readonly repository: string;
  readonly good: string;
  readonly bad: string;
  /** 1 once its commits are stored. */
  readonly isRead: number;
}

type CommitRow = Omit<Commit, 'parents'> & { parents: string };

const AMONG = 'span = @span AND (@among IS NULL OR revision IN (SELECT value FROM json_each(@among)))';

export class Spans {
  constructor(private readonly database: Database) {}

  /** Gives the id of the one that is there already, if any. */
  add(span: Pick<Span, 'repository' | 'good' | 'bad'>): number {
    const sql = 'SELECT id FROM spans WHERE bad = @bad AND good = @good AND repository = @repository';
    return this.database.ids(sql, span)[0] ?? this.database.insert('spans', span);
  }

  get(id: number): Span {
    return required(this.database.get<Span>('SELECT * FROM spans WHERE id = ?', id), `span ${id}`);
  }

  /** Those of open problems. */
  unread(): Span[] {
    const open = 'SELECT span FROM problems INDEXED BY openProblems WHERE resolvedAt IS NULL';
    return this.database.all(`SELECT * FROM spans WHERE id IN (${open}) AND NOT isRead`);
  }

  setCommits(span: number, commits: readonly Commit[]): void {
    commits.forEach((commit, position) =>
      this.database.insert('spanCommits', { ...commit, span, position, parents: commit.parents.join(' ') }),
    );
    this.database.update('spans', span, { isRead: 1 });
  }

  /** Newest first. `among` leaves out all other revisions. */
  commits(span: number, among: readonly string[] | null = null, limit = -1): Commit[] {
    const sql = `SELECT revision, parents, who, summary, committedAt FROM spanCommits
      WHERE ${AMONG} ORDER BY position LIMIT @limit`;
    return this.database
      .all<CommitRow>(sql, { span, among: among && JSON.stringify(among), limit })
      .map((row) => ({ ...row, parents: row.parents.split(' ').filter(Boolean) }));
  }

  countCommits(span: number): number {
    const sql = 'SELECT max(position) + 1 AS count FROM spanCommits WHERE span = ?';
    return this.database.get<{ count: number | null }>(sql, span)?.count ?? 0;
  }
}
