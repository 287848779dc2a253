import type { ReactNode } from 'react';
import type { CommitView } from '../../main/model/views/results/problem.ts';
import { authorName } from '../format/text.ts';
import { CommitLink } from '../ui/commit-link.tsx';

export function CommitLine({
  repository,
  commit: { revision, summary, who },
}: {
  repository: string | null;
  commit: CommitView;
}): ReactNode {
  return (
    <div className="flex min-w-0 items-baseline gap-2">
      {/* A change that was sent in may have no revision, and then no page. */}
      <CommitLink
        repository={revision ? repository : null}
        revision={revision}
        subject={summary || '(no message)'}
      />
      <span title={who} className="max-w-[min(10rem,25%)] shrink-0 truncate text-sm text-muted">
        {authorName(who)}
      </span>
    </div>
  );
}
