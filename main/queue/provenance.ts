import type { Submission } from '../model/buildset.ts';
import type { Farm } from '../model/farm.ts';
import { isPullRequest, trustsPullRequests } from '../model/pull-request.ts';

/** Whoever asks for a pull request, and in whichever field, it is as untrusted as its repository says. */
export function withProvenance<Asked extends Omit<Submission, 'builders'>>(
  farm: Farm,
  submission: Asked,
): Asked {
  const { revision, repository = null } = submission;
  const asked = isPullRequest(revision) ? { ...submission, branch: revision, revision: null } : submission;
  const isStrangers = isPullRequest(asked.branch) && !trustsPullRequests(farm, repository);
  return isStrangers ? { ...asked, untrusted: true } : asked;
}
