import { shortRevision } from '../../model/source/revision.ts';
import { Rejection } from '../../sdk/reporter.ts';
import { clip } from '../../text/clip.ts';
import type { Forge } from './forge.ts';
import { stateOf } from './github.ts';

/** Gitea states no limit, and shows one line. */
const MAX_DESCRIPTION = 255;

export const gitea: Forge = {
  name: 'Gitea',
  permission: 'the scope write:repository',
  paceMs: 0,
  // Whatever comes before the owner is the path at which Gitea itself is served.
  apiUrlOf: ({ origin, path }) => [origin, ...path.slice(0, -2), 'api/v1'].join('/'),
  projectOf: ({ path }) => path.slice(-2).join('/'),
  pathOf: (project) => `/repos/${project}`,
  headers: (token) => ({ authorization: `token ${token}` }),

  async setStatus({ revision, result, context, description, url }, call) {
    const answer = await call(`/statuses/${revision}`, {
      // Gitea's own state "warning" is not used, since it would block the merge of a build that passed with warnings.
      state: stateOf(result),
      context,
      description: clip(description, MAX_DESCRIPTION),
      target_url: url,
    });
    // An unknown commit gets a bare 500, and trying again would hold up every later status for days.
    if (answer.status === 500 && (await call(`/git/commits/${revision}`)).status === 404)
      throw new Rejection(`Gitea has no commit ${shortRevision(revision)}. Has it been pushed?`);
    return answer;
  },
};
