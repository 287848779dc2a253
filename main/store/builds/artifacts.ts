import { statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import type { ArtifactLoss, ArtifactView } from '../../model/views/builds/artifact.ts';
import {
  type ArtifactContent,
  artifactFile,
  DamagedFile,
  lossBySize,
  readVerified,
} from './artifact-file.ts';
import type { Database } from '../database/database.ts';

export interface Artifact extends Omit<ArtifactView, 'loss'> {
  /** An empty folder is kept for the builds that download it, but is neither listed nor counted. */
  readonly isFolder: boolean;
}

export interface StoredFile extends ArtifactContent {
  readonly build: number;
  readonly builder: string;
  readonly number: number;
  readonly path: string;
}

type Row = Omit<Artifact, 'executable' | 'isFolder'> & Record<'executable' | 'isFolder', number>;

const MAX_INDEX_PAGES = 10;

const SELECT = `
  SELECT path, size, executable, isFolder, (SELECT name FROM steps WHERE id = step) AS step FROM artifacts`;

/** Gives a `StoredFile` for each artifact, newest first. It also runs on format 1, which has no `sha256`. */
export const ALL_FILES = `
  SELECT artifacts.*, builder, number
  FROM artifacts JOIN builds ON builds.id = build
  WHERE NOT isFolder ORDER BY build DESC, path`;

/** What builds have uploaded. The bytes are in one folder for each build. */
export class Artifacts {
  /** The files that have failed their checksum, each with its time of change, so that a repaired file is served again. */
  private readonly damaged = new Map<string, number>();

  constructor(
    private readonly database: Database,
    private readonly folder: string,
  ) {}

  folderOf(build: number): string {
    return join(this.folder, String(build));
  }

  /**
   * The highest id that a build of this database has had. A folder with a higher number comes from another database.
   */
  lastBuild(): number {
    const sql = "SELECT seq FROM sqlite_sequence WHERE name = 'builds'";
    return this.database.get<{ seq: number }>(sql)?.seq ?? 0;
  }

  fileOf(build: number, path: string): string {
    return artifactFile(this.folder, build, path);
  }

  /** Replaces any artifact of the same path. The file must already be in place. */
  add(
    build: number,
    step: number,
    { path, size, executable, isFolder }: Omit<Artifact, 'step'>,
    sha256?: string,
  ): void {
    this.database.run(
      'INSERT OR REPLACE INTO artifacts VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[build, path, step, size, Number(executable), Number(isFolder), sha256 ?? null],
    );
  }

  /**
   * Says whether an artifact is missing or damaged. It does not read the file, so damage that keeps the size is known
   * only after a read has failed.
   */
  lossOf(build: number, { path, size }: Pick<Artifact, 'path' | 'size'>): ArtifactLoss | undefined {
    const file = this.fileOf(build, path);
    const isDamaged = (): boolean => this.damaged.has(file) && this.damaged.get(file) === changeTimeOf(file);
    return lossBySize(file, size) ?? (isDamaged() ? 'damaged' : undefined);
  }

  /** The stream fails before its end if the file is missing or damaged. */
  read(build: number, artifact: Pick<Artifact, 'path' | 'size'>): Readable {
    return Readable.from(this.bytesOf(build, artifact), { objectMode: false });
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

  /** The names of the folders at the top of a build's artifacts. */
  topFolders(build: number): string[] {
    const sql = `SELECT DISTINCT substr(path, 1, instr(path, '/') - 1) AS name FROM artifacts
      WHERE build = ? AND instr(path, '/') > 0`;
    return this.database.all<{ name: string }>(sql, build).map(({ name }) => name);
  }

  /** The `index.html` files, shortest path first, without those in a subfolder of another index page's folder. */
  indexPages(build: number): string[] {
    const sql = `SELECT path FROM artifacts WHERE build = ? AND NOT isFolder
      AND (path = 'index.html' OR path GLOB '*/index.html') ORDER BY length(path), path LIMIT 1000`;
    const folders: string[] = [];
    for (const { path } of this.database.all<{ path: string }>(sql, build)) {
      if (folders.length < MAX_INDEX_PAGES && !folders.some((folder) => path.startsWith(folder)))
        folders.push(path.slice(0, -'index.html'.length));
    }
    return folders.map((folder) => `${folder}index.html`);
  }

  async removeFolder(build: number, folder: string): Promise<void> {
    // "0" is the character after "/", so this range holds exactly the paths inside the folder.
    const sql = `DELETE FROM artifacts WHERE build = @build AND path > @folder || '/' AND path < @folder || '0'
      RETURNING path`;
    for (const { path } of this.database.all<{ path: string }>(sql, { build, folder }))
      await rm(this.fileOf(build, path), { force: true });
  }

  countFiles(build: number): number {
    const sql = 'SELECT count(*) AS count FROM artifacts WHERE build = ? AND NOT isFolder';
    return this.database.get<{ count: number }>(sql, build)?.count ?? 0;
  }

  private async *bytesOf(
    build: number,
    { path, size }: Pick<Artifact, 'path' | 'size'>,
  ): AsyncGenerator<Buffer> {
    const loss = this.lossOf(build, { path, size });
    if (loss) throw lost(path, loss);
    const file = this.fileOf(build, path);
    try {
      yield* readVerified(file, { size, sha256: this.checksumOf(build, path) });
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      this.damaged.set(file, changeTimeOf(file));
      throw lost(path, 'damaged');
    }
  }

  /** Null for a file of format 1. */
  checksumOf(build: number, path: string): string | null {
    const sql = 'SELECT sha256 FROM artifacts WHERE build = ? AND path = ?';
    return this.database.get<Pick<ArtifactContent, 'sha256'>>(sql, build, path)?.sha256 ?? null;
  }

  private select(condition: string, ...parameters: (string | number)[]): Artifact[] {
    return this.database
      .all<Row>(`${SELECT} WHERE ${condition}`, ...parameters)
      .map((row) => ({ ...row, executable: row.executable === 1, isFolder: row.isFolder === 1 }));
  }
}

function changeTimeOf(file: string): number {
  return statSync(file).ctimeMs;
}

function lost(path: string, loss: ArtifactLoss): UserError {
  const state = loss === 'missing' ? 'gone from' : 'damaged on';
  // A conflict ends a step as an exception, for which no commit is blamed.
  return new UserError(
    'conflict',
    `The artifact ${JSON.stringify(path)} is ${state} the master's disk. Build it again, or copy artifact-store back from a backup.`,
  );
}
