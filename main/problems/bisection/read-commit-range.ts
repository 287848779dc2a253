import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Commit, Repository } from '../../sdk/repository.ts';
import type { CommitRange } from '../../store/problems/commit-ranges.ts';

const MAX_COMMITS = 2000;
const MAX_TEXT_LENGTH = 300;

/** The commits of a range, or why they cannot be read. */
export async function readCommitRange(
  repositories: ReadonlyMap<string, Repository>,
  { repository: name, good, bad }: CommitRange,
): Promise<Commit[] | string> {
  try {
    const commits = await repositories.get(name)?.commitsBetween?.(good, bad, MAX_COMMITS + 1);
    if (!commits)
      return `Bisection needs a git repository, and ${name} is not one. The blame list has the suspects.`;
    if (commits.length > MAX_COMMITS) throw new UserError('invalid', `There are more than ${MAX_COMMITS}.`);
    return commits.map((commit) => ({
      ...commit,
      who: commit.who.slice(0, MAX_TEXT_LENGTH),
      summary: commit.summary.slice(0, MAX_TEXT_LENGTH),
    }));
  } catch (error) {
    return `The commits in between cannot be read. ${messageOf(error)}`;
  }
}
