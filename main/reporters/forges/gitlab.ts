import { isPullRequest } from '../../model/pull-request.ts';
import { isFailure, isPass, type Result } from '../../model/result.ts';
import { tagNameOf } from '../../model/tag.ts';
import { clip } from '../../text/clip.ts';
import type { Forge } from './forge.ts';

const MAX_LENGTH = 255;

function stateOf(result: Result | null): 'running' | 'success' | 'failed' | 'canceled' {
  if (result === null) return 'running';
  return isPass(result) ? 'success' : isFailure(result) ? 'failed' : 'canceled';
}

/** A link or a ref is of no use once it is cut. */
function ifItFits(text: string | null): string | undefined {
  return text !== null && text.length <= MAX_LENGTH ? text : undefined;
}

export const gitlab: Forge = {
  name: 'GitLab',
  permission: 'the scope api, and the role Developer, or Maintainer for a protected branch',
  paceMs: 0,
  apiUrlOf: ({ origin }) => `${origin.replace('//altssh.gitlab.com', '//gitlab.com')}/api/v4`,

  // Groups nest, so only the API's address tells where GitLab's own path ends.
  projectOf({ path }, apiUrl) {
    const root = new URL(apiUrl).pathname.replace(/api\/v4$/, '');
    const whole = `/${path.join('/')}`;
    return whole.slice(whole.startsWith(root) ? root.length : 1);
  },
  pathOf: (project) => `/projects/${encodeURIComponent(project)}`,
  headers: (token) => ({ 'private-token': token }),

  async setStatus({ revision, branch, result, context, description, url }, post) {
    const postOn = (ref: string | null): ReturnType<typeof post> =>
      post(`/statuses/${revision}`, {
        state: stateOf(result),
        name: clip(context, MAX_LENGTH),
        description: clip(description, MAX_LENGTH),
        target_url: ifItFits(url),
        ref: ifItFits(ref),
      });
    // A merge request shows the statuses of its source branch, which GitLab finds unless that is in a fork.
    let answer = await postOn(isPullRequest(branch) ? null : (tagNameOf(branch) ?? branch));
    if (isPullRequest(branch) && answer.status === 404) answer = await postOn(branch);
    // The status is "running" already, for an earlier attempt or another build.
    const isRepeated = result === null && answer.status === 400 && answer.body.includes('Cannot transition');
    return isRepeated ? undefined : answer;
  },

  failureOf: ({ status }) =>
    status === 409 ? new Error('GitLab is busy with another status of that commit.') : undefined,
};
