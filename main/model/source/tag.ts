import { isPullRequest } from './pull-request.ts';

/** The branch of a tag's changes and builds is its whole ref, so that no tag can pass for a branch. */
export const TAGS = 'refs/tags/';

export function isTag(branch: string | null | undefined): branch is `refs/tags/${string}` {
  return branch?.startsWith(TAGS) ?? false;
}

/** Gives "v1" for "refs/tags/v1", and undefined for a branch or a pull request. */
export function tagNameOf(branch: string | null | undefined): string | undefined {
  return isTag(branch) ? branch.slice(TAGS.length) : undefined;
}

/** False for the ref of a tag or a pull request. */
export function isBranch(name: string | null): boolean {
  return !isTag(name) && !isPullRequest(name);
}
