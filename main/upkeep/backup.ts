import { existsSync } from 'node:fs';
import { cp, mkdir, rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { isWithin } from '../../agent/protocol/path-inside.ts';
import { UserError } from '../errors/user-error.ts';
import { findHome, type Home } from '../files/home.ts';
import { renameFile } from '../files/rename-file.ts';
import { checkIntegrity, copyDatabase } from '../store/database/database-file.ts';
import { recordBackup } from './latest-backup.ts';
import { checkDatabase } from './lost-database.ts';

export interface Backup {
  readonly folder: string;
  /** What a restored home will lack. */
  readonly leftOut: string[];
}

const FOR_PLUGINS = ['plugins', 'package.json', 'package-lock.json'];

const ALWAYS_LEFT_OUT = [
  'the values of secrets',
  'mirrors, which are fetched again',
  "the master's own log",
  'public_html',
  'caches',
  'work folders',
];

/**
 * Writes a new folder that is laid out like the home, whole or not at all. `sources` are the files that the
 * configuration is read from.
 */
export async function backUp(home: Home, folder: string, sources: readonly string[]): Promise<Backup> {
  if ((await checkDatabase(home)) === 0)
    throw new UserError('missing', `There is nothing to back up: no master has run in ${home.folder}.`);
  if (existsSync(folder)) throw new UserError('conflict', `${folder} exists already. Name a new folder.`);
  const madeAt = Date.now();
  const draft = findHome(`${folder}.${process.pid}.partial`);
  const isInHome = (file: string): boolean => isWithin(home.folder, file);
  const packages = join(home.folder, 'node_modules');
  await mkdir(dirname(folder), { recursive: true });
  await mkdir(draft.folder, { mode: 0o700 });
  try {
    // The database is copied first. An artifact's file is written before its row, so the backup gets the file of
    // every row.
    await copyDatabase(home.database, draft.database);
    await checkIntegrity(draft.database);
    const forPlugins = FOR_PLUGINS.map((name) => join(home.folder, name));
    const own = sources.filter((file) => isInHome(file) && !isWithin(packages, file));
    const paths = [home.config, ...forPlugins, ...own, home.artifacts];
    for (const path of new Set(paths.filter((each) => existsSync(each)))) await copyOut(home, path, draft);
    await renameFile(draft.folder, folder);
  } finally {
    await rm(draft.folder, { recursive: true, force: true });
  }
  await recordBackup(home, folder, madeAt);
  const installed = existsSync(packages) ? ['node_modules, which "npm install" brings back'] : [];
  const outside = new Set(sources.filter((file) => !isInHome(file)));
  return { folder, leftOut: [...ALWAYS_LEFT_OUT, ...installed, ...outside] };
}

async function copyOut(home: Home, path: string, draft: Home, attempts = 3): Promise<void> {
  try {
    await cp(path, join(draft.folder, relative(home.folder, path)), {
      recursive: true,
      dereference: true,
      filter: (source) => source !== home.drafts,
    });
  } catch (error) {
    // Retention may have deleted a build's artifacts in the middle.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || attempts === 1) throw error;
    await copyOut(home, path, draft, attempts - 1);
  }
}
