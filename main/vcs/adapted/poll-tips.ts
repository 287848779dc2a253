import { messageOf, UserError } from '../../errors/user-error.ts';
import type { LoggedChange, News } from './adapter.ts';
import { ClientFault } from './site.ts';

/** How far back a branch is read, to find new commits or what a clone shares with it. */
export const MAX_HISTORY = 2000;

/** Branches, each with its latest revision, or with null while it cannot be read. */
export type Tips = [branch: string | null, tip: string | null][];

interface Branches {
  readonly names: readonly (string | null)[];
  /** Null for a branch with no commit. */
  tipOf(branch: string | null): Promise<string | null>;
  /** Oldest first. With no `earlier`, or one that is not in the tip's past, the tip stands for the change. */
  log(branch: string | null, tip: string, earlier: string | null): Promise<Omit<LoggedChange, 'branch'>[]>;
}

/** Polls a system in which each branch has a line of commits. One that cannot be read holds up no other. */
export async function pollTips(before: Tips | null, branches: Branches): Promise<News<Tips>> {
  const earlierTips = new Map(before);
  const names = [...new Set(branches.names)];
  const position: Tips = [];
  const changes: LoggedChange[] = [];
  const faults: string[] = [];
  for (const branch of names) {
    const earlier = earlierTips.get(branch) ?? null;
    try {
      const tip = await branches.tipOf(branch);
      const commits =
        before && tip !== null && tip !== earlier ? await branches.log(branch, tip, earlier) : [];
      changes.push(...commits.map((commit) => ({ ...commit, branch })));
      position.push([branch, tip]);
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof ClientFault || names.length === 1) throw error;
      faults.push(`${branch ?? ''}: ${messageOf(error)}`);
      position.push([branch, earlier]);
    }
  }
  if (faults.length > 0 && faults.length === names.length) throw new UserError('failed', faults.join('\n'));
  const existing = position.flatMap(([branch, tip]) => (branch !== null && tip !== null ? branch : []));
  return { position, changes, branches: existing, warning: faults.join('\n') || undefined };
}
