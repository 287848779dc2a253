import type { ReactNode } from 'react';
import { CommitLink } from './commit-link.tsx';
import { RefName } from './ref-name.tsx';

interface SourceProps {
  repository?: string | null;
  branch: string | null;
  revision: string | null;
  subject?: string | null;
}

/** Which code: a branch, a commit, or both. Where they do not fit on one line, the commit goes below. */
export function Source({ repository = null, branch, revision, subject }: SourceProps): ReactNode {
  if (!branch && !revision) return <span className="text-muted">—</span>;
  return (
    <span className="inline-flex max-w-[min(100%,32rem)] flex-wrap items-center gap-x-1.5 align-top">
      {branch && <RefName name={branch} />}
      {revision && <CommitLink repository={repository} revision={revision} subject={subject} />}
    </span>
  );
}
