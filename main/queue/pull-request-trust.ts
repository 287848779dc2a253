import type { Submission } from '../model/buildset.ts';
import type { Farm } from '../model/farm.ts';
import { isPullRequest, trustsPullRequests } from '../model/source/pull-request.ts';

/** Marks a pull request untrusted unless its repository trusts them, whoever asked, and whether as branch or revision. */
export function withPullRequestTrust<Asked extends Omit<Submission, 'builders'>>(
  farm: Farm,
  submission: Asked,
): Asked {
  const { revision, repository = null } = submission;
  const asked = isPullRequest(revision) ? { ...submission, branch: revision, revision: null } : submission;
  const isUntrusted = isPullRequest(asked.branch) && !trustsPullRequests(farm, repository);
  return isUntrusted ? { ...asked, untrusted: true } : asked;
}
