import type { Farm } from '../farm.ts';

// The branch of a pull request's changes and builds is its ref, as the forge names it.

/** The refs of pull requests on GitHub and Gitea, and of merge requests on GitLab. */
export const PULL_REQUEST_GLOBS = ['refs/pull/*/head', 'refs/merge-requests/*/head'];

export function isPullRequest(branch: string | null | undefined): branch is `refs/${string}/head` {
  return /^refs\/(pull|merge-requests)\/\d+\/head$/.test(branch ?? '');
}

/** Whether pull requests may have secrets. With no repository given, every one that builds them must allow it. */
export function trustsPullRequests({ repositories }: Farm, repository: string | null): boolean {
  const candidates = [...repositories.values()].filter(
    ({ name, pullRequests }) => pullRequests && name === (repository ?? name),
  );
  return candidates.length > 0 && candidates.every(({ trustPullRequests }) => trustPullRequests);
}
