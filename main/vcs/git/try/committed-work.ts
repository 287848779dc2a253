import { join } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import { MAX_UNPUSHED_COMMITS } from '../../../model/source/revision.ts';
import type { WorkingCopy } from '../../../model/source/working-copy.ts';
import { GitDraft, withScratch } from './draft.ts';
import { Git } from '../run-git.ts';

export interface Committed {
  readonly commit: string;
  /** For a push, what the remote has of its ref, or null for a ref that is new there. */
  readonly pushedOver?: string | null;
}

/** A working copy as one of its commits has it, with nothing of its index or its files. */
export async function committedWork(
  copy: WorkingCopy,
  { commit, pushedOver }: Committed,
): Promise<WorkingCopy> {
  if (copy.system !== 'git')
    throw new UserError(
      'invalid',
      `Only git has committed work to try, and this is a working folder of ${copy.system}.`,
    );
  const git = new Git(copy.root);
  const list = async (...more: string[]): Promise<string[]> => {
    const args = ['rev-list', '--date-order', `--max-count=${MAX_UNPUSHED_COMMITS}`, commit, ...more, '--'];
    return (await git.run(args)).split('\n').slice(0, -1);
  };

  // The farm may read this very folder, and so have the new commits too. Filters must still see their files as changed.
  const remote = (pushedOver && (await copy.findRevision?.(pushedOver))) ?? '--remotes';
  const pushing = new Set(pushedOver === undefined ? [] : await list('--not', remote));
  const all = await list();
  const before = all.filter((each) => !pushing.has(each));
  return {
    ...copy,
    history: before.length > 0 ? before : all,
    draft: (base) => (use) =>
      withScratch(async (scratch) => {
        const apart = git.with({ GIT_INDEX_FILE: join(scratch, 'index') });
        await apart.run(['-c', 'core.splitIndex=false', 'read-tree', commit]);
        return use(new GitDraft(apart, base));
      }),
  };
}
