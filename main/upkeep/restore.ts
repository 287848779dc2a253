import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import { findHome, type Home } from '../files/home.ts';
import { renameFile } from '../files/rename-file.ts';
import { Pauses } from '../queue/pauses.ts';
import { checkFormat, checkIntegrity, timeInName } from '../store/database/database-file.ts';
import { openStore } from '../store/store.ts';
import { lockStoppedHome } from './stopped-home.ts';

/** Puts a backup into a home. Gives the folder that now holds what it replaced, if it replaced anything. */
export async function restore(backup: string, home: Home, mayReplace: boolean): Promise<string | null> {
  const source = findHome(backup);
  if ((await checkFormat(source.database)) === 0)
    throw new UserError('missing', `${backup} is no backup. Name a folder that "headrace backup" made.`);
  if (source.folder === home.folder)
    throw new UserError('invalid', `${backup} is the home itself. Name another one with --home.`);
  await checkIntegrity(source.database);

  await mkdir(home.folder, { recursive: true });
  const lock = lockStoppedHome(home);
  const draft = findHome(join(home.folder, '.restoring'));
  try {
    const names = await contentsOf(source);
    // SQLite would apply the side files of the old database to the new one.
    const sideFiles = ['-wal', '-shm'].map((suffix) => relative(home.folder, home.database + suffix));
    const taken = [...new Set([...names, ...sideFiles])].filter((name) =>
      existsSync(join(home.folder, name)),
    );
    if (taken.length > 0 && !mayReplace) {
      const advice = 'Restore into another home, or give --replace to move them aside';
      throw new UserError('conflict', `${home.folder} already has ${taken.join(', ')}. ${advice}.`);
    }

    await rm(draft.folder, { recursive: true, force: true });
    for (const name of names)
      await cp(join(source.folder, name), join(draft.folder, name), { recursive: true });
    pauseAndCancelBuilds(draft);
    const aside = join(home.backups, `${timeInName(Date.now())}-replaced`);
    await move(taken, home.folder, aside);
    await move(names, draft.folder, home.folder);
    return taken.length > 0 ? aside : null;
  } finally {
    await rm(draft.folder, { recursive: true, force: true });
    lock.release();
  }
}

/** Lists a backup file by file, so that the home's other files stay. The artifacts' folder is one entry. */
async function contentsOf(backup: Home, folder = backup.folder): Promise<string[]> {
  const names: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && path !== backup.artifacts) names.push(...(await contentsOf(backup, path)));
    else if (path !== backup.lock) names.push(relative(backup.folder, path));
  }
  return names;
}

/** What was running or queued may have been done since, and a deployment must not happen twice unasked. */
function pauseAndCancelBuilds(home: Home): void {
  const ignore = (): void => undefined;
  const store = openStore(home.database, ignore);
  try {
    new Pauses(store.settings, ignore, ignore).pauseFarm(true);
    const stop = {
      stopReason: 'restored from a backup',
      stopResult: 'cancelled',
      stoppedStep: Number.MAX_SAFE_INTEGER,
    } as const;
    for (const build of store.builds.running()) store.builds.update(build, stop);
  } finally {
    store.close();
  }
}

async function move(names: readonly string[], from: string, to: string): Promise<void> {
  for (const name of names) {
    await mkdir(dirname(join(to, name)), { recursive: true });
    await renameFile(join(from, name), join(to, name));
  }
}
