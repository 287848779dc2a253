import type { Source } from '../../model/buildset.ts';
import type { Commit } from '../../sdk/repository.ts';
import { clip } from '../../text/clip.ts';
import type { Database } from '../database/database.ts';

/** What a list shows of a commit. */
export type CommitSummary = Omit<Commit, 'parents'>;

const MAX_TEXT = 500;

/** The commits of repositories that can name each commit's parents. */
export class Commits {
  constructor(private readonly database: Database) {}

  add(repository: string, { revision, parents, who, summary, committedAt }: Commit): void {
    this.database.run(
      'INSERT OR IGNORE INTO commits VALUES (?, ?, ?, ?, ?, ?)',
      ...[repository, revision, parents.join(' '), clip(who, MAX_TEXT), clip(summary, MAX_TEXT), committedAt],
    );
  }

  /** Undefined for a commit that is not stored. */
  parentsOf(repository: string, revision: string): string[] | undefined {
    const sql = 'SELECT parents FROM commits WHERE repository = ? AND revision = ?';
    const row = this.database.get<{ parents: string }>(sql, repository, revision);
    return row?.parents.split(' ').filter(Boolean);
  }

  has(repository: string, revision: string): boolean {
    return this.parentsOf(repository, revision) !== undefined;
  }

  /** A stored commit, or else what the first change of that revision said. */
  find(repository: string, revision: string): CommitSummary | undefined {
    const commit = this.database.get<CommitSummary>(
      `SELECT revision, who, summary, committedAt FROM commits WHERE repository = @repository AND revision = @revision
       UNION ALL SELECT revision, who, substr(comments, 1, ${MAX_TEXT}), committedAt FROM changes INDEXED BY changesByRevision
         WHERE revision = @revision AND coalesce(repository, @repository) = @repository
       LIMIT 1`,
      { repository, revision },
    );
    return commit && { ...commit, summary: commit.summary.split(/\r?\n/, 1).join('') };
  }

  subjectOf({ repository, revision }: Pick<Source, 'repository' | 'revision'>): string | null {
    return revision === null ? null : (this.find(repository ?? '', revision)?.summary ?? null);
  }

  /** The known revisions that begin with a text. Two are enough to tell that it is ambiguous. */
  startingWith(repository: string, prefix: string, limit = 2): string[] {
    const range = 'repository = @repository AND revision >= @prefix AND revision < @prefix || char(1114111)';
    const sql = `SELECT revision FROM commits WHERE ${range} UNION SELECT revision FROM refHistory WHERE ${range} LIMIT @limit`;
    return this.database
      .all<{ revision: string }>(sql, { repository, prefix, limit })
      .map((row) => row.revision);
  }

  /** The commits that were last added to the history of any ref, newest first. One on several refs is repeated. */
  latestSubjects(limit: number): Record<'repository' | 'revision' | 'subject', string>[] {
    return this.database.all(
      `SELECT entry.repository, entry.revision, coalesce(summary, (
         SELECT substr(comments, 1, min(${MAX_TEXT}, instr(comments || char(10), char(10)) - 1))
         FROM changes INDEXED BY changesByRevision
         WHERE revision = entry.revision AND coalesce(repository, entry.repository) = entry.repository), '') AS subject
       FROM (SELECT id, repository, revision FROM refHistory ORDER BY id DESC LIMIT ?) AS entry
       LEFT JOIN commits USING (repository, revision)
       WHERE entry.revision IS NOT NULL ORDER BY entry.id DESC`,
      limit,
    );
  }
}
