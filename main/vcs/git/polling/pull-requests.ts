import { messageOf } from '../../../errors/user-error.ts';
import type { PolledChange } from '../../../sdk/repository.ts';
import type { Mirror, Refs } from '../mirror.ts';
import { newCommits } from './new-commits.ts';

interface PolledPullRequests {
  /** Each ref with the head that has been dealt with. */
  readonly heads: Refs;
  readonly changes: PolledChange[];
  readonly warning?: string;
}

/**
 * Finds the new commits of pull requests. A forge keeps the refs of closed ones too, so only refs that have moved
 * are fetched. With no `before`, it only records the heads. `branches` has each branch's tip, and `trunk` the
 * default branch's.
 */
export async function pollPullRequests(
  mirror: Mirror,
  before: Refs | undefined,
  branches: readonly string[],
  trunk: string | undefined,
): Promise<PolledPullRequests> {
  const heads = await mirror.listPullRequests();
  const changes: PolledChange[] = [];
  let warning: string | undefined;
  for (const [ref] of [...heads].filter(([name, head]) => before && before.get(name) !== head)) {
    const earlier = before?.get(ref);
    try {
      const head = await mirror.fetchPullRequest(ref);
      const isMerged = trunk !== undefined && (await mirror.leadsTo(head, trunk));
      // A pull request from within the repository has a branch with the same commits.
      const known = [...branches.filter((tip) => tip !== head), ...(earlier ? [earlier] : [])];
      const commits = isMerged ? [] : await newCommits(mirror, head, known);
      changes.push(...commits.map((commit) => ({ ...commit, branch: ref, onDefaultBranch: false })));
      heads.set(ref, head);
    } catch (error) {
      // Anybody can open a pull request, so a broken one must not hold up the others or the branches. The next poll
      // tries again.
      warning ??= messageOf(error);
      if (earlier) heads.set(ref, earlier);
      else heads.delete(ref);
    }
  }
  return { heads, changes, warning };
}
