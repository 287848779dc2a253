import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { commitPath } from '../api/paths.ts';
import { shortRevision } from '../format/text.ts';

export interface CommitLinkProps {
  /** Without one there is no page to link to, as for a change that was sent with no repository. */
  repository: string | null;
  revision: string;
  subject?: string | null;
}

/** A revision with its subject, which leads to the commit's page. */
export function CommitLink({ repository, revision, subject }: CommitLinkProps): ReactNode {
  const look = {
    title: [revision, subject].filter(Boolean).join('\n'),
    className: `inline-flex max-w-full min-w-0 items-baseline gap-1.5 align-top ${subject ? '' : 'shrink-0'}`,
  };
  const content = (
    <>
      <code className="max-w-40 shrink-0 truncate text-sm text-muted">{shortRevision(revision)}</code>{' '}
      {subject && <span className="truncate">{subject}</span>}
    </>
  );
  if (repository === null) return <span {...look}>{content}</span>;
  return (
    <Link {...look} href={commitPath(repository, revision)} className={`${look.className} hover:*:underline`}>
      {content}
    </Link>
  );
}
