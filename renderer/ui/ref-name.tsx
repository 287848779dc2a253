import { GitBranch, GitPullRequest, type LucideIcon, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { pullRequestName } from '../format/text.ts';

/** The icon and the short name of a branch, a tag or a pull request. */
export function describeRef(name: string): { Icon: LucideIcon; text: string } {
  const [pullRequest, tag] = [pullRequestName(name), /^refs\/tags\/(.+)/.exec(name)?.[1]];
  const Icon = pullRequest ? GitPullRequest : tag ? Tag : GitBranch;
  return { Icon, text: pullRequest ?? tag ?? name };
}

/** A branch, a tag or a pull request, given as a build names it. */
export function RefName({ name }: { name: string }): ReactNode {
  const { Icon, text } = describeRef(name);
  return (
    <span title={name} className="inline-flex max-w-full min-w-0 items-center gap-1.5 align-top">
      <Icon size={12} className="text-muted" />
      <span className="truncate">{text}</span>
    </span>
  );
}
