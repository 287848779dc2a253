import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ArtifactView } from '../model/views/artifact.ts';
import type { Database } from './database.ts';

export interface Artifact extends ArtifactView {
  /** An empty folder is kept for the builds that download it, but is neither listed nor counted. */
  readonly isFolder: boolean;
}

type Row = Omit<Artifact, 'executable' | 'isFolder'> & Record<'executable' | 'isFolder', number>;

const SELECT = `
  SELECT path, size, executable, isFolder, (SELECT name FROM steps WHERE id = step) AS step FROM artifacts`;

/** What builds have uploaded. The bytes are in one folder for each build. */
export class Artifacts {
  constructor(
    private readonly database: Database,
    private readonly folder: string,
  ) {}

  folderOf(build: number): string {
    return join(this.folder, String(build));
  }

  /** No build of this database has had a higher id, so no folder of a higher number is its own. */
  lastBuild(): number {
    const sql = "SELECT seq FROM sqlite_sequence WHERE name = 'builds'";
    return this.database.get<{ seq: number }>(sql)?.seq ?? 0;
  }

  /** Named by a hash, so that no name from a worker reaches the master's file system. */
  fileOf(build: number, path: string): string {
    return join(this.folderOf(build), createHash('sha256').update(path).digest('hex'));
  }

  /** Replaces one of the same path. Its bytes must be in place. */
  add(build: number, step: number, { path, size, executable, isFolder }: Omit<Artifact, 'step'>): void {
    this.database.run(
      'INSERT OR REPLACE INTO artifacts VALUES (?, ?, ?, ?, ?, ?)',
      ...[build, path, step, size, Number(executable), Number(isFolder)],
    );
  }

  findFile(build: number, path: string): Artifact | undefined {
    return this.select('build = ? AND path = ? AND NOT isFolder', build, path)[0];
  }

  files(build: number, skip: number, limit: number): Artifact[] {
    return this.select('build = ? AND NOT isFolder ORDER BY path LIMIT ? OFFSET ?', build, limit, skip);
  }

  /** Files and empty folders, in order, from the one after `path`. */
  after(build: number, path: string, limit: number): Artifact[] {
    return this.select('build = ? AND path > ? ORDER BY path LIMIT ?', build, path, limit);
  }

  countFiles(build: number): number {
    const sql = 'SELECT count(*) AS count FROM artifacts WHERE build = ? AND NOT isFolder';
    return this.database.get<{ count: number }>(sql, build)?.count ?? 0;
  }

  private select(condition: string, ...parameters: (string | number)[]): Artifact[] {
    return this.database
      .all<Row>(`${SELECT} WHERE ${condition}`, ...parameters)
      .map((row) => ({ ...row, executable: row.executable === 1, isFolder: row.isFolder === 1 }));
  }
}
