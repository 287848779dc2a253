import type { Announce } from '../../model/events.ts';
import { type Database, required } from '../database/database.ts';

/** A branch, a tag or a pull request. A repository or a name of '' stands for none. */
export interface RefName {
  readonly repository: string;
  readonly name: string;
}

export interface Ref extends RefName {
  /** The id of the newest entry of its history. */
  readonly head: number;
  /** The revision of that entry. */
  readonly revision: string | null;
  readonly movedAt: number;
  /** 1 once its repository has listed it, after which a listing without it means that it was deleted. */
  readonly isListed: number;
  readonly deletedAt: number | null;
}

/**
 * One commit in the history of a ref. While a ref only moves forward, its entries are added to one segment. A new
 * branch or a force push starts another segment, based on the entry that it forks from. So a ref's history is a few
 * ranges of an index, however long it is, and no entry ever changes.
 */
export interface HistoryEntry {
  /** Rises from a commit to its descendants. */
  readonly id: number;
  /** The id of the segment's first entry. */
  readonly segment: number;
  /** The entry that comes before the segment's first. */
  readonly base: number | null;
  readonly repository: string;
  readonly ref: string;
  /** Null where the ref has had only builds that name no revision. */
  readonly revision: string | null;
  /** 1 if the revision is the same commit on every branch, so that a build for any branch is a verdict on it. */
  readonly isShared: number;
}

const SELECT = `SELECT refs.*, revision FROM refs JOIN refHistory ON id = head`;

/** The refs of each repository, and the history of each ref. */
export class Refs {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  /** Also finds one that was deleted. */
  find({ repository, name }: RefName): Ref | undefined {
    return this.database.get(`${SELECT} WHERE refs.repository = ? AND name = ?`, repository, name);
  }

  /** The refs that exist, the last to move first. */
  list(repository: string): Ref[] {
    const sql = `${SELECT} WHERE refs.repository = ? AND deletedAt IS NULL ORDER BY movedAt DESC, head DESC`;
    return this.database.all(sql, repository);
  }

  /** The named refs of all repositories, the last to move first. */
  latestNames(limit: number): RefName[] {
    const sql = `SELECT repository, name FROM refs WHERE deletedAt IS NULL AND name != '' ORDER BY head DESC LIMIT ?`;
    return this.database.all(sql, limit);
  }

  /** Gives a ref a new head, and brings it back if it was deleted. */
  move({ repository, name }: RefName, head: number, movedAt: number): void {
    this.database.run(
      `INSERT INTO refs (repository, name, head, movedAt) VALUES (@repository, @name, @head, @movedAt)
       ON CONFLICT DO UPDATE SET head = @head, movedAt = @movedAt, deletedAt = NULL`,
      { repository, name, head, movedAt },
    );
    this.announce({ type: 'repository', name: repository });
  }

  markListed({ repository, name }: RefName): void {
    this.database.run('UPDATE refs SET isListed = 1 WHERE repository = ? AND name = ?', repository, name);
  }

  markDeleted({ repository, name }: RefName, time: number): void {
    const sql = 'UPDATE refs SET deletedAt = ?, isListed = 0 WHERE repository = ? AND name = ?';
    this.database.run(sql, time, repository, name);
    this.announce({ type: 'repository', name: repository });
  }

  /** Undefined until a poll has named it. */
  defaultBranch(repository: string): string | undefined {
    const sql = 'SELECT branch FROM defaultBranches WHERE repository = ?';
    return this.database.get<{ branch: string }>(sql, repository)?.branch;
  }

  defaultBranches(): string[] {
    const rows = this.database.all<{ branch: string }>('SELECT DISTINCT branch FROM defaultBranches');
    return rows.map(({ branch }) => branch);
  }

  setDefaultBranch(repository: string, branch: string): void {
    this.database.run('REPLACE INTO defaultBranches VALUES (?, ?)', repository, branch);
    this.announce({ type: 'farm' });
  }

  /** With a segment of null, the entry starts a segment. */
  addEntry(entry: Omit<HistoryEntry, 'id' | 'segment'> & { segment: number | null }): HistoryEntry {
    const id = this.database.insert('refHistory', { ...entry, segment: entry.segment ?? 0 });
    if (entry.segment === null) this.database.update('refHistory', id, { segment: id });
    return { ...entry, id, segment: entry.segment ?? id };
  }

  entry(id: number): HistoryEntry {
    return required(this.database.get('SELECT * FROM refHistory WHERE id = ?', id), `history entry ${id}`);
  }

  /** A revision's entries in the histories of all refs, oldest first. */
  entriesOf(repository: string, revision: string): HistoryEntry[] {
    const sql = 'SELECT * FROM refHistory WHERE repository = ? AND revision = ? ORDER BY id';
    return this.database.all(sql, repository, revision);
  }

  /** A revision's first entry in the history of a ref. */
  firstEntryOf(repository: string, revision: string, ref: string): HistoryEntry | undefined {
    const sql =
      'SELECT * FROM refHistory WHERE repository = ? AND revision = ? AND ref = ? ORDER BY id LIMIT 1';
    return this.database.get(sql, repository, revision, ref);
  }

  /** A commit's first shared entry in the history of a branch, or of any. */
  firstSharedEntry(repository: string, revision: string, branch?: string): HistoryEntry | undefined {
    const sql = `SELECT * FROM refHistory WHERE repository = ? AND revision = ? AND isShared
      AND ref = coalesce(?, ref) ORDER BY id LIMIT 1`;
    return this.database.get(sql, repository, revision, branch ?? null);
  }

  /** An entry and those before it in its segment, newest first. */
  segmentUpTo({ segment, id }: HistoryEntry, limit: number): HistoryEntry[] {
    const sql = 'SELECT * FROM refHistory WHERE segment = ? AND id <= ? ORDER BY id DESC LIMIT ?';
    return this.database.all(sql, segment, id, limit);
  }
}
