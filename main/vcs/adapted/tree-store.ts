import { lstat, mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { IDENTITY } from '../git/try/patches.ts';
import { Git, NO_HOOKS } from '../git/run-git.ts';

/** No line end or keyword may be converted, whatever the tree's own .gitattributes say. */
const VERBATIM = '* -text -filter -ident -working-tree-encoding\n';
const EPOCH = { GIT_AUTHOR_DATE: '@0 +0000', GIT_COMMITTER_DATE: '@0 +0000' };

/**
 * A private git repository for the trees of other systems. Their own patches lose binary files, modes or new
 * files, each in its way, so git makes and applies the patches of all.
 */
export async function openTreeStore(folder: string, signal?: AbortSignal): Promise<Git> {
  await mkdir(join(folder, 'info'), { recursive: true });
  await writeFile(join(folder, 'info', 'attributes'), VERBATIM);
  const git = new Git(folder, signal, { GIT_DIR: folder });
  await git.run([...NO_HOOKS, 'init', '--quiet', '--bare']).catch((error: unknown) => {
    throw new UserError('failed', `A try needs git, for any version control system. ${messageOf(error)}`);
  });
  return git;
}

/** Stages these paths as the folder has them: each as a file, a link or a deletion. */
export async function stage(git: Git, folder: string, paths: readonly string[]): Promise<void> {
  const update = ['update-index', '--add', '--remove', '--replace', '-z', '--stdin'];
  const input = paths.map((path) => `${path}\0`).join('');
  await git.run(['-C', folder, `--work-tree=${folder}`, '-c', 'core.splitIndex=false', ...update], input);
}

/** Commits what is staged. The same files give the same commit. */
export async function commitStaged(git: Git): Promise<string> {
  const tree = (await git.run(['write-tree'])).trim();
  return (
    await git.with({ ...IDENTITY, ...EPOCH }).run(['commit-tree', '--no-gpg-sign', '-m', 'Base', tree])
  ).trim();
}

/** The path itself if it is a file or a link, and otherwise nothing. */
export async function fileAt(top: string, path: string): Promise<string[]> {
  const stats = await lstat(join(top, path)).catch(() => undefined);
  return stats?.isFile() || stats?.isSymbolicLink() ? [path] : [];
}

/** The files and links at or below `path`, which starts at `top`, outside any folder that is named in `skipped`. */
export async function filesAt(top: string, path: string, skipped: readonly string[]): Promise<string[]> {
  const stats = await lstat(join(top, path)).catch(() => undefined);
  if (!stats?.isDirectory()) return fileAt(top, path);
  const names = (await readdir(join(top, path))).filter((name) => name !== '.git' && !skipped.includes(name));
  const found = await Promise.all(
    names.map((name) => filesAt(top, path ? `${path}/${name}` : name, skipped)),
  );
  return found.flat();
}
