import type { Database } from './database/database.ts';

export interface WorkFolder {
  readonly worker: string;
  readonly builddir: string;
  /** When its latest build began. */
  readonly usedAt: number;
  /** 1 while that build runs. */
  readonly isInUse: number;
}

/** The folders that builds have made on workers. They outlast both the builds and their builders. */
export class WorkFolders {
  constructor(private readonly database: Database) {}

  use(folder: Omit<WorkFolder, 'isInUse'>, build: number): void {
    this.database.run('REPLACE INTO workFolders VALUES (@worker, @builddir, @build, @usedAt)', {
      ...folder,
      build,
    });
  }

  /** The most recently used first. */
  all(): WorkFolder[] {
    return this.database.all(`
      SELECT worker, builddir, usedAt,
        EXISTS (SELECT 1 FROM builds WHERE id = build AND result IS NULL) AS isInUse
      FROM workFolders ORDER BY build DESC`);
  }

  /** The last build that used a folder, if it came after the given build. It may have been deleted since. */
  laterUse(
    { worker, builddir }: Pick<WorkFolder, 'worker' | 'builddir'>,
    build: number,
  ): { builder: string | null; number: number | null; isRunning: number } | undefined {
    return this.database.get(
      `SELECT builder, number, id IS NOT NULL AND result IS NULL AS isRunning
       FROM workFolders LEFT JOIN builds ON id = build
       WHERE workFolders.worker = ? AND builddir = ? AND build > ?`,
      ...[worker, builddir, build],
    );
  }

  forget({ worker, builddir }: WorkFolder): void {
    this.database.run('DELETE FROM workFolders WHERE worker = ? AND builddir = ?', worker, builddir);
  }
}
