import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { Git } from './run-git.ts';

export interface FolderBranches {
  /** Empty with a detached HEAD. */
  readonly checkedOut: string;
  readonly defaultBranch: string | undefined;
}

const USUAL_NAMES = ['main', 'master', 'trunk'];

/**
 * Tells the default branch of a working folder, whose HEAD names only the branch that somebody is working on.
 * Undefined for a URL or a bare repository.
 */
export async function folderBranches(location: string): Promise<FolderBranches | undefined> {
  if (!isAbsolute(location) || !existsSync(join(location, '.git'))) return undefined;
  const git = new Git(location);
  const list = async (format: string, pattern: string): Promise<string[]> =>
    (await git.run(['for-each-ref', `--format=${format}`, pattern])).split('\n').filter(Boolean);
  const branches = await list('%(refname:lstrip=2)', 'refs/heads/');
  const ofOrigin = await list('%(symref:lstrip=3)', 'refs/remotes/origin/HEAD');
  const checkedOut = (await git.run(['branch', '--show-current'])).trim();
  const defaultBranch = [...ofOrigin, ...USUAL_NAMES, checkedOut].find((name) => branches.includes(name));
  return { checkedOut, defaultBranch };
}
