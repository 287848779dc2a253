import { UserError } from '../errors/user-error.ts';
import type { WorkingCopy } from '../model/source/working-copy.ts';

/** What `--commit` stands for. True, for no value, is the commit that the working folder is at. */
export async function findLocalCommit(
  commit: string | true,
): Promise<{ revision: string; copy: WorkingCopy | undefined }> {
  const { openWorkingCopy } = await import('../vcs/working-copies.ts');
  // A revision that is spelled out needs no working folder.
  const copy = await openWorkingCopy('.').catch((error: unknown) => {
    if (commit === true || !(error instanceof UserError)) throw error;
    return undefined;
  });
  const given = commit === true ? 'HEAD' : commit;
  const revision = given === 'HEAD' ? copy?.history[0] : await copy?.findRevision?.(given);
  return { revision: revision ?? given, copy };
}
