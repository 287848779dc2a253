import type { Commit } from '../../sdk/repository.ts';
import { type Database, required } from '../database/database.ts';

/** The history between a revision that passed and a later one that failed. */
export interface CommitRange {
  readonly id: number;
  readonly repository: string;
  readonly good: string;
  readonly bad: string;
  /** 1 once its commits are stored. */
  readonly isRead: number;
}

type CommitRow = Omit<Commit, 'parents'> & { parents: string };

const AMONG =
  'commitRange = @commitRange AND (@among IS NULL OR revision IN (SELECT value FROM json_each(@among)))';

export class CommitRanges {
  constructor(private readonly database: Database) {}

  /** Gives the range's id. An equal range is stored only once. */
  add(commitRange: Pick<CommitRange, 'repository' | 'good' | 'bad'>): number {
    const sql = 'SELECT id FROM commitRanges WHERE bad = @bad AND good = @good AND repository = @repository';
    return this.database.ids(sql, commitRange)[0] ?? this.database.insert('commitRanges', commitRange);
  }

  get(id: number): CommitRange {
    return required(
      this.database.get<CommitRange>('SELECT * FROM commitRanges WHERE id = ?', id),
      `commit range ${id}`,
    );
  }

  /** The ranges of open problems whose commits are not stored yet. */
  unread(): CommitRange[] {
    const open = 'SELECT commitRange FROM problems INDEXED BY openProblems WHERE resolvedAt IS NULL';
    return this.database.all(`SELECT * FROM commitRanges WHERE id IN (${open}) AND NOT isRead`);
  }

  setCommits(commitRange: number, commits: readonly Commit[]): void {
    commits.forEach((commit, position) =>
      this.database.insert('rangeCommits', {
        ...commit,
        commitRange,
        position,
        parents: commit.parents.join(' '),
      }),
    );
    this.database.update('commitRanges', commitRange, { isRead: 1 });
  }

  /** Newest first. `among` leaves out all other revisions. */
  commits(commitRange: number, among: readonly string[] | null = null, limit = -1): Commit[] {
    const sql = `SELECT revision, parents, who, summary, committedAt FROM rangeCommits
      WHERE ${AMONG} ORDER BY position LIMIT @limit`;
    return this.database
      .all<CommitRow>(sql, { commitRange, among: among && JSON.stringify(among), limit })
      .map((row) => ({ ...row, parents: row.parents.split(' ').filter(Boolean) }));
  }

  countCommits(commitRange: number): number {
    const sql = 'SELECT max(position) + 1 AS count FROM rangeCommits WHERE commitRange = ?';
    return this.database.get<{ count: number | null }>(sql, commitRange)?.count ?? 0;
  }
}
