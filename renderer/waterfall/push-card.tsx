import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { commitPath } from '../api/paths.ts';
import { authorName, shortRevision, subjectOf } from '../format/text.ts';
import { RefName } from '../ui/ref-name.tsx';
import type { PushBox } from './layout.ts';

export function PushCard({ box: { changes, top, height } }: { box: PushBox }): ReactNode {
  const [{ id, repository, branch, comments, revision, who }, ...others] = changes;
  return (
    <div style={{ top, height }} className="absolute inset-x-0 px-0.5">
      <Link
        href={repository && revision ? commitPath(repository, revision) : `/changes/${id}`}
        title={changes.map((change) => subjectOf(change.comments)).join('\n')}
        className="flex h-full flex-col justify-center rounded-md border bg-raised px-2 hover:border-line-strong"
      >
        <span className="truncate text-sm font-medium">{subjectOf(comments)}</span>
        <span className="flex gap-1.5 text-xs text-muted">
          {revision && <code className="max-w-20 shrink-0 truncate">{shortRevision(revision)}</code>}
          <span className="truncate">{authorName(who)}</span>
          {others.length > 0 && <span className="ml-auto shrink-0 font-medium">+{others.length}</span>}
        </span>
        <span className="flex gap-1.5 text-xs text-muted">
          {repository && <span className="max-w-1/2 shrink-0 truncate">{repository}</span>}
          {branch && <RefName name={branch} />}
        </span>
      </Link>
    </div>
  );
}
