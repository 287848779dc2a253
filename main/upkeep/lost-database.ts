import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import { checkFormat, timeInName } from '../store/database/database-file.ts';
import { openStore } from '../store/store.ts';
import { latestBackup } from './latest-backup.ts';
import { lockStoppedHome } from './stopped-home.ts';

const START_AFRESH = 'To start again with no history, run "headrace init --new-database".';

/** Gives the database's format, or 0 in a new home. Refuses a home that has lost its database. */
export async function checkDatabase(home: Home): Promise<number> {
  // These are looked for before the database, since a master that is starting right now creates the database before
  // them.
  const wasUsed = [home.configHistory, home.mirrors, home.artifacts, home.latestBackup].some(existsSync);
  const size = statSync(home.database, { throwIfNoEntry: false })?.size;
  // SQLite deletes the write-ahead log of an empty file that it opens.
  const format = size ? await checkFormat(home.database) : 0;
  if (format > 0 || !wasUsed) return format;
  const state = size === undefined ? 'missing' : 'empty';
  throw new UserError(
    'failed',
    `The database ${home.database} is ${state}, though a master has run in this home. ${await recoveryAdvice(home)}`,
  );
}

export async function recoveryAdvice(home: Home): Promise<string> {
  const latest = await latestBackup(home);
  const restoring =
    latest && existsSync(latest.folder)
      ? `Restore the latest backup with: headrace restore --replace "${latest.folder}".`
      : 'No backup is known. If you have one, run "headrace restore --replace FOLDER".';
  return `${restoring} ${START_AFRESH}`;
}

/** Makes an empty database. Gives the folder to which the old one and its artifacts were moved, if there were any. */
export function replaceDatabase(home: Home): string | null {
  const lock = lockStoppedHome(home);
  try {
    const files = ['', '-wal', '-shm'].map((suffix) => home.database + suffix);
    const aside = moveAside(home, [...files, home.artifacts].filter(existsSync), 'replaced');
    openStore(home.database, () => undefined).close();
    return aside;
  } finally {
    lock.release();
  }
}

/**
 * A database that is older than the artifacts would give their folders to new builds. Gives the folder to which
 * they were moved, if there were any.
 */
export function moveNewerArtifacts(home: Home, lastBuild: number): string | null {
  const names = existsSync(home.artifacts) ? readdirSync(home.artifacts) : [];
  const newer = names.filter((name) => Number(name) > lastBuild).map((name) => join(home.artifacts, name));
  return moveAside(home, newer, 'artifacts');
}

function moveAside(home: Home, paths: readonly string[], label: string): string | null {
  if (paths.length === 0) return null;
  const folder = join(home.backups, `${timeInName(Date.now())}-${label}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const path of paths) renameSync(path, join(folder, basename(path)));
  return folder;
}
