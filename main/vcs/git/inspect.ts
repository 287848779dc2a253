import { stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute } from 'node:path';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { CommitFile } from '../../model/pipeline.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { filesOf } from './commit-files.ts';
import { withScratch } from './try/draft.ts';
import { folderBranches } from './folder-branches.ts';
import { locate } from './git.ts';
import { Git, NO_HOOKS } from './run-git.ts';

const CLONE_TIMEOUT_MS = 120_000;
export const MAX_FILE_BYTES = 1024 * 1024;

/** What a repository has in the top folder of its default branch, from which its kind of project is recognised. */
export interface RepositorySummary {
  readonly url: string;
  readonly name: string;
  readonly branch: string;
  readonly canBisect: boolean;
  readonly names: ReadonlySet<string>;
  /** The files in any folder. */
  paths(): Promise<string[]>;
  /** Empty for a file that is missing or too large. */
  read(name: string): Promise<string>;
  /** The files that match, in any folder. Only git has any, since pipelines are read from git alone. */
  files(globs: readonly string[]): Promise<CommitFile[]>;
}

/** Reads a folder where it is, and clones as little as it can of a remote repository. */
export async function inspectGit<Value>(
  location: string,
  { home, signal }: { home: string; signal: AbortSignal },
  use: (summary: RepositorySummary) => Promise<Value>,
): Promise<Value> {
  const place = locate(location, home);
  if (isAbsolute(place)) {
    const root = await rootOf(place);
    return use(await summarise(new Git(root, signal), root));
  }
  return withScratch(async (scratch) => {
    const git = new Git(scratch, signal);
    const clone = [...NO_HOOKS, 'clone', '--quiet', '--bare', '--filter=blob:limit=1m'];
    const cloneWith = (...flags: string[]): Promise<string> =>
      git.run([...clone, ...flags, '--', place, '.'], '', CLONE_TIMEOUT_MS);
    await cloneWith('--depth=1', '--no-single-branch')
      // Plain HTTP servers cannot cut the history short.
      .catch((error: unknown) =>
        /shallow/.test(messageOf(error)) ? cloneWith() : Promise.reject(error as Error),
      )
      .catch((error: unknown) => {
        throw new UserError(
          'invalid',
          `${withoutPasswords(place)} cannot be read as a git repository. Check the URL, and that git can clone it here without asking for a password. For another system, give a folder that is checked out from it.\n${messageOf(error)}`,
        );
      });
    // With safe.bareRepository, git does not find a bare repository by itself.
    return use(await summarise(git.with({ GIT_DIR: '.' }), place));
  });
}

async function rootOf(folder: string): Promise<string> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory())
    throw new UserError(
      'invalid',
      `There is no folder ${folder}. Give a folder, or a URL that git can clone.`,
    );
  const git = new Git(folder);
  const answers = await git
    .run(['rev-parse', '--is-bare-repository', '--is-inside-git-dir'])
    .catch((error: unknown) => {
      if (!messageOf(error).includes('not a git repository')) throw error;
      throw new UserError(
        'invalid',
        `${folder} is not a git repository. Run "git init" there and commit, or choose a working folder of any version control system.`,
      );
    });
  const [isBare, isInGitFolder] = answers.split('\n').map((answer) => answer === 'true');
  const top = await git.run([
    'rev-parse',
    isBare || isInGitFolder ? '--absolute-git-dir' : '--show-toplevel',
  ]);
  const root = locate(top.replace(/\n$/, ''), folder);
  // A folder dialog makes it easy to choose a working folder's ".git".
  return !isBare && isInGitFolder && basename(root) === '.git' ? dirname(root) : root;
}

async function summarise(git: Git, url: string): Promise<RepositorySummary> {
  const lines = async (...args: string[]): Promise<string[]> =>
    (await git.run(args)).split('\n').filter(Boolean);
  const branches = await lines('for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads/');
  const branch =
    (await folderBranches(url))?.defaultBranch ??
    [...(await lines('branch', '--show-current')), 'main', 'master'].find((name) => branches.includes(name));
  if (branch === undefined) {
    const lack =
      branches.length > 0 ? 'no default branch. Check one out' : 'no commits yet. Commit your files';
    throw new UserError('invalid', `${withoutPasswords(url)} has ${lack}, and try again.`);
  }
  const tree = `refs/heads/${branch}`;
  return {
    url,
    branch,
    canBisect: true,
    name: basename(url.replace(/[/\\]*(\.git)?[/\\]*$/, '').replace(/^.*:/, '')),
    names: new Set((await git.run(['ls-tree', '-z', '--name-only', tree])).split('\0')),
    paths: async () => (await git.run(['ls-tree', '-r', '-z', '--name-only', tree])).split('\0'),
    files: (globs) => filesOf(git, tree, globs),
    async read(name) {
      const size = Number(await git.run(['cat-file', '-s', `${tree}:${name}`]).catch(() => NaN));
      return size <= MAX_FILE_BYTES ? git.run(['cat-file', '-p', `${tree}:${name}`]) : '';
    },
  };
}
