import { subtle } from 'node:crypto';
import { join } from 'node:path';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import type { WithDraft } from '../../../model/source/patch.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import { GitDraft, withScratch } from './draft.ts';
import type { Git } from '../run-git.ts';

/** Fixed, so that the same patch gives the same commit again after the mirror is deleted. */
export const IDENTITY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'Headrace'],
    [`GIT_${role}_EMAIL`, 'headrace@localhost'],
  ]),
);

/** A mirror, or any other repository on the master. */
type Store = Pick<Git, 'with'>;

/** Someone's patch file, applied to a commit. Errors call that commit `name`. */
export function draftOf(store: Store, base: string, patch: Buffer, level: number, name = base): WithDraft {
  return (use) => withApplied(store, { base, name }, patch, level, (git) => use(new GitDraft(git, base)));
}

/** Makes a commit on no branch, which workers then check out like any other. */
export function commitPatch(store: Store, base: string, patch: Buffer, name = base): Promise<string> {
  return withApplied(store, { base, name }, patch, 1, (git) => commitIndex(git, base));
}

export async function commitIndex(git: Git, base: string): Promise<string> {
  const [tree, time] = await Promise.all([
    git.run(['write-tree']),
    git.run(['log', '-1', '--no-show-signature', '--format=%ct', base]),
  ]);
  const date = `@${time.trim()} +0000`;
  const committer = git.with({ ...IDENTITY, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
  const args = ['commit-tree', '--no-gpg-sign', '-p', base, '-m', 'Work to try', tree.trim()];
  return (await committer.run(args)).trim();
}

/** A key for a patch on a base. It is hashed on another thread, since a patch may have many megabytes. */
export async function digestOf(base: string, patch: Buffer): Promise<string> {
  return `${base} ${Buffer.from(await subtle.digest('SHA-256', patch)).toString('hex')}`;
}

/** Provides a temporary index that holds a commit with a patch applied. */
export function withApplied<Value>(
  store: Store,
  { base, name }: { base: string; name: string },
  patch: Buffer,
  level: number,
  use: (git: Git) => Promise<Value>,
): Promise<Value> {
  return withScratch(async (scratch) => {
    const git = store.with({ GIT_INDEX_FILE: join(scratch, 'index') });
    await git.run(['read-tree', base]);
    try {
      if (patch.length > 0) await git.run(['apply', '--cached', '--whitespace=nowarn', `-p${level}`], patch);
    } catch (error) {
      const causes = messageOf(error)
        .replace(/^error: /gm, '')
        .split('\n')
        .slice(0, 20)
        .join('; ');
      const remedy = 'Check the base revision, and how many folders to strip (-p).';
      throw new UserError(
        'conflict',
        `The patch does not apply to ${shortRevision(name)}: ${causes}. ${remedy}`,
      );
    }
    return use(git);
  });
}
