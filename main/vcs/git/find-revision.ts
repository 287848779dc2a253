import { UserError } from '../../errors/user-error.ts';
import { isFullRevision } from '../../model/source/revision.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { HEADS, type Mirror } from './mirror.ts';

/** Gives the commit that a revision stands for, once the mirror has it. */
export async function findRevision(mirror: Mirror, revision: string): Promise<string> {
  const isFull = isFullRevision(revision);
  // A commit that the mirror has can be built while the origin is out of reach.
  const refreshed = await mirror.refresh().catch(async (error: unknown) => {
    if (!isFull || !(await mirror.findCommit(revision))) throw error;
    return undefined;
  });
  const isTip = [...(refreshed?.refs ?? [])].some(([ref, tip]) => tip === revision && ref.startsWith(HEADS));
  if (isTip) return revision;
  let commit = await mirror.findCommit(revision);
  if (!commit && isFull) commit = await mirror.fetchCommit(revision).then(() => mirror.findCommit(revision));
  if (commit) return commit;
  throw new UserError(
    'missing',
    `${withoutPasswords(mirror.url)} has no revision ${JSON.stringify(revision)}. Has it been pushed?`,
  );
}
