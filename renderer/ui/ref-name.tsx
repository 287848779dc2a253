import { GitBranch, GitPullRequest, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { pullRequestName } from '../format/text.ts';

/** A branch, a tag or a pull request, given as a build names it. */
export function RefName({ name }: { name: string }): ReactNode {
  const [pullRequest, tag] = [pullRequestName(name), /^refs\/tags\/(.+)/.exec(name)?.[1]];
  const Icon = pullRequest ? GitPullRequest : tag ? Tag : GitBranch;
  return (
    <span title={name} className="inline-flex max-w-full min-w-0 items-center gap-1.5 align-top">
      <Icon size={12} className="text-muted" />
      <span className="truncate">{pullRequest ?? tag ?? name}</span>
    </span>
  );
}
