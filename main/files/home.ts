import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';

/** The folder that holds a farm, and what is in it. */
export interface Home {
  readonly folder: string;
  readonly config: string;
  readonly configHistory: string;
  readonly database: string;
  readonly lock: string;
  /** Holds the running master's process id, URL and token. */
  readonly contact: string;
  readonly log: string;
  /** Names the latest call into a plugin, in case the master dies of it. */
  readonly pluginMarker: string;
  /** The file of the secrets that `headrace secret set` has stored. */
  readonly secrets: string;
  readonly mirrors: string;
  readonly artifacts: string;
  /** The files of the steps' caches, by their content. */
  readonly caches: string;
  /** The files of the working folders that `headrace run` has sent, by their content. */
  readonly workingFolders: string;
  /** What the batches of running split steps have written for later steps. */
  readonly gathered: string;
  /** Uploads that are still arriving. */
  readonly drafts: string;
  /** Files that the master serves as they are. */
  readonly publicHtml: string;
  readonly backups: string;
  /** Says where and when the latest backup was made. */
  readonly latestBackup: string;
}

export function findHome(given?: string): Home {
  const folder = resolve(
    given || process.env.HEADRACE_HOME || join(envPaths('headrace', { suffix: '' }).data, 'farm'),
  );
  return {
    folder,
    config: join(folder, 'farm.yaml'),
    configHistory: join(folder, 'farm.yaml.history'),
    database: join(folder, 'headrace.db'),
    lock: join(folder, 'master.lock'),
    contact: join(folder, 'master.json'),
    log: join(folder, 'master.log'),
    pluginMarker: join(folder, 'plugin-call'),
    secrets: join(folder, 'secrets.json'),
    mirrors: join(folder, 'mirrors'),
    artifacts: join(folder, 'artifact-store'),
    caches: join(folder, 'cache-store'),
    workingFolders: join(folder, 'cache-store', 'working-folders'),
    gathered: join(folder, 'gathered'),
    drafts: join(folder, 'artifact-store', 'drafts'),
    publicHtml: join(folder, 'public_html'),
    backups: join(folder, 'backups'),
    latestBackup: join(folder, 'latest-backup.json'),
  };
}

const contact = z.object({ pid: z.int(), url: z.url(), token: z.string() });

export type Contact = z.infer<typeof contact>;

/** Reads how to reach the master. The file may be left from a master that was killed. */
export async function readContact(home: Home): Promise<Contact | undefined> {
  try {
    return contact.parse(JSON.parse(await readFile(home.contact, 'utf8')));
  } catch {
    return undefined;
  }
}
