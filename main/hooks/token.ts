import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from './files.ts';
import type { LocalRepository } from './systems.ts';

/** The group may read the token, since a hook runs as whoever commits to a shared repository. */
const MODE = 0o640;

/** Each hook has its own token, since a try needs a different role from a report of commits. */
const FILES = { commit: 'headrace.token', prePush: 'headrace-pre-push.token' };
type Hook = keyof typeof FILES;

/** Stores the hook's token, or deletes the stored one if given none. Gives a line for the user about the file. */
export async function keepToken(
  local: LocalRepository,
  token: string | undefined,
  hook: Hook = 'commit',
): Promise<string[]> {
  const file = await fileOf(local, hook);
  await (token ? replaceFile(file, `${token}\n`, MODE) : rm(file, { force: true }));
  return token ? [`The token is in ${file}, which its owner and group can read.`] : [];
}

export async function readToken(local: LocalRepository, hook: Hook = 'commit'): Promise<string | undefined> {
  try {
    return (await readFile(await fileOf(local, hook), 'utf8')).trim();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

async function fileOf({ system, root }: LocalRepository, hook: Hook): Promise<string> {
  return join(await system.privateFolder(root), FILES[hook]);
}
