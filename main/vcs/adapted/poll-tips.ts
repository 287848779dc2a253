import { messageOf, UserError } from '../../errors/user-error.ts';
import type { LoggedChange, PollResult } from './adapter.ts';
import { ClientUnavailable } from './client-folder.ts';

/** How far back a branch is read, to find new commits or what a clone shares with it. */
export const MAX_HISTORY = 2000;

/** Branches, each with its latest revision, or with null while it cannot be read. */
export type Tips = [branch: string | null, tip: string | null][];

interface Branches {
  readonly names: readonly (string | null)[];
  /** Null for a branch with no commit. */
  tipOf(branch: string | null): Promise<string | null>;
  /** The commits after `earlier`, oldest first. If `earlier` is null or not an ancestor of the tip, only the tip. */
  log(branch: string | null, tip: string, earlier: string | null): Promise<Omit<LoggedChange, 'branch'>[]>;
}

/** Polls a system in which each branch has a line of commits. One that cannot be read holds up no other. */
export async function pollTips(before: Tips | null, branches: Branches): Promise<PollResult<Tips>> {
  const earlierTips = new Map(before);
  const names = [...new Set(branches.names)];
  const position: Tips = [];
  const changes: LoggedChange[] = [];
  const errors: string[] = [];
  for (const branch of names) {
    const earlier = earlierTips.get(branch) ?? null;
    try {
      const tip = await branches.tipOf(branch);
      const commits =
        before && tip !== null && tip !== earlier ? await branches.log(branch, tip, earlier) : [];
      changes.push(...commits.map((commit) => ({ ...commit, branch })));
      position.push([branch, tip]);
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof ClientUnavailable || names.length === 1)
        throw error;
      errors.push(`${branch ?? ''}: ${messageOf(error)}`);
      position.push([branch, earlier]);
    }
  }
  if (errors.length > 0 && errors.length === names.length) throw new UserError('failed', errors.join('\n'));
  const existing = position.flatMap(([branch, tip]) => (branch !== null && tip !== null ? branch : []));
  return { position, changes, branches: existing, warning: errors.join('\n') || undefined };
}
