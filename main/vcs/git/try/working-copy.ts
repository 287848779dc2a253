import { copyFile, mkdir, stat, utimes } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import type { WithDraft } from '../../../model/source/patch.ts';
import { MAX_UNPUSHED_COMMITS } from '../../../model/source/revision.ts';
import type { WorkingCopy } from '../../../model/source/working-copy.ts';
import { GitDraft, withScratch } from './draft.ts';
import { Git, readablePath } from '../run-git.ts';

const STAGING = ['-c', 'core.splitIndex=false', '-c', 'core.safecrlf=false'];

export async function openGitClone(folder: string): Promise<WorkingCopy> {
  try {
    const root = (await new Git(folder).run(['rev-parse', '--show-toplevel'])).replace(/\n$/, '');
    const git = new Git(root);
    const [history, current] = await Promise.all([
      git.run(['rev-list', '--date-order', `--max-count=${MAX_UNPUSHED_COMMITS}`, 'HEAD', '--']),
      git.run(['branch', '--show-current']),
    ]);
    const branch = current.trim() || null;
    const commits = history.trim().split('\n');
    return {
      system: 'git',
      root,
      entry: { url: root },
      branch,
      history: commits,
      findRevision: (name) => findCommit(git, name),
      newestPushed: () => newestPushed(git, commits),
      draft: (base, { untracked }) => draftIn(root, base, untracked),
    };
  } catch (error) {
    const cause = messageOf(error).split('\n')[0] ?? '';
    throw new UserError(
      'invalid',
      `${folder} is not a git working folder with a commit (${cause}). Choose one, or give a patch.`,
    );
  }
}

async function findCommit(git: Git, name: string): Promise<string | undefined> {
  const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${name}^{commit}`];
  return (await git.run(args).catch(() => undefined))?.trim();
}

async function newestPushed(git: Git, history: readonly string[]): Promise<string> {
  const listing = await git.run([
    'rev-list',
    '--date-order',
    `--max-count=${MAX_UNPUSHED_COMMITS}`,
    'HEAD',
    '--not',
    '--remotes',
    '--',
  ]);
  const unpushed = new Set(listing.split('\n'));
  const pushed = history.find((commit) => !unpushed.has(commit));
  if (pushed !== undefined) return pushed;
  throw new UserError(
    'invalid',
    'None of these commits is on a remote branch. Fetch, or give a patch with --diff.',
  );
}

function draftIn(root: string, base: string, withUntracked: boolean): WithDraft {
  return (use) =>
    withScratch(async (scratch) => {
      const own = new Git(root);
      const paths = await own.run(['rev-parse', '--git-path', 'index', '--git-path', 'objects']);
      const [index = '', objects = ''] = paths.split('\n').map((path) => resolve(root, path));

      // A copy of the index, and a store of objects laid over theirs, take everything that git writes.
      const env = {
        GIT_INDEX_FILE: join(scratch, 'index'),
        GIT_OBJECT_DIRECTORY: join(scratch, 'objects'),
        GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(objects),
      };
      await mkdir(env.GIT_OBJECT_DIRECTORY);
      const { atime, mtime } = await stat(index);
      await copyFile(index, env.GIT_INDEX_FILE);
      // git goes by the index's own time to notice a file that was edited just as it was written.
      await utimes(env.GIT_INDEX_FILE, atime, mtime);
      const git = own.with(env);
      const [untracked] = await Promise.all([
        withUntracked ? untrackedFiles(own) : [],
        git.run([...STAGING, 'add', '--update']),
      ]);
      // Unlike `add`, this takes files outside a sparse checkout.
      const listing = Buffer.from(untracked.map((path) => `${path}\0`).join(''), 'latin1');
      if (untracked.length > 0)
        await git.run(
          [...STAGING, 'update-index', '--add', '--remove', '--replace', '-z', '--stdin'],
          listing,
        );
      return use(new GitDraft(git, base, new Set(untracked.map(readablePath))));
    });
}

/** A name that ends in a slash is a repository of its own, which no patch can hold. */
async function untrackedFiles(git: Git): Promise<string[]> {
  const listing = await git.rawText(['ls-files', '--others', '--exclude-standard', '-z']);
  return listing.split('\0').filter((path) => path !== '' && !path.endsWith('/'));
}
