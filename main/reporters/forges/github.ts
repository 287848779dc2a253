import { isPass, type Result } from '../../model/result.ts';
import { Deferral, Rejection } from '../../sdk/reporter.ts';
import { clip } from '../../text/clip.ts';
import type { Forge } from './forge.ts';

const MAX_DESCRIPTION = 140;
const MAX_CONTEXT = 255;
const LEAST_RATE_LIMIT_WAIT_MS = 60_000;

/** The state of a commit status. Gitea has the same four states as GitHub. */
export function stateOf(result: Result | null): 'pending' | 'success' | 'failure' | 'error' {
  if (result === null) return 'pending';
  return isPass(result) ? 'success' : result === 'failure' ? 'failure' : 'error';
}

/** GitHub refuses a status with a character that takes four bytes, as an emoji does. */
function fit(text: string, length: number): string {
  return clip(text.replace(/[\u{10000}-\u{10ffff}]/gu, '\ufffd'), length);
}

export const github: Forge = {
  name: 'GitHub',
  permission: 'write access to "Commit statuses", or the scope repo:status',
  paceMs: 1000,

  apiUrlOf({ origin }) {
    const cloud = /^https?:\/\/(?:ssh\.|www\.)?(github\.com|[^.]+\.ghe\.com)$/.exec(origin)?.[1];
    return cloud ? `https://api.${cloud}` : `${origin}/api/v3`;
  },
  projectOf: ({ path }) => path.slice(-2).join('/'),
  pathOf: (project) => `/repos/${project}`,
  headers: (token) => ({
    authorization: `Bearer ${token}`,
    accept: 'application/vnd.github+json',
    'x-github-api-version': '2022-11-28',
  }),

  setStatus: ({ revision, result, context, description, url }, post) =>
    post(`/statuses/${revision}`, {
      state: stateOf(result),
      context: fit(context, MAX_CONTEXT),
      description: fit(description, MAX_DESCRIPTION),
      target_url: url,
    }),

  failureOf({ status, headers, body }, now) {
    if (status === 422 && body.includes('maximum number of statuses'))
      return new Rejection(
        'GitHub takes 1,000 statuses of one builder on one commit, and this one has them.',
      );
    if (status !== 403 && status !== 429) return undefined;
    const waits = [
      Number(headers.get('retry-after')) * 1000,
      headers.get('x-ratelimit-remaining') === '0'
        ? Number(headers.get('x-ratelimit-reset')) * 1000 - now
        : 0,
      status === 429 || /rate limit/i.test(body) ? LEAST_RATE_LIMIT_WAIT_MS : 0,
    ];
    const waitMs = waits.find((wait) => wait > 0);
    return waitMs === undefined ? undefined : new Deferral("GitHub's rate limit is reached.", waitMs);
  },
};
