import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { RequestView } from '../../main/model/views/starting/queue.ts';
import { StatusIcon } from '../ui/status.tsx';
import { Duration } from '../ui/time.tsx';

export const QUEUE_HEIGHT = 68;

/** What has yet to start, above the present. `requests` is the head of the whole queue. */
export function QueueCard({
  builders,
  requests,
}: {
  builders: BuilderView[];
  requests: RequestView[];
}): ReactNode {
  const count = builders.reduce((sum, { queued }) => sum + queued, 0);
  if (count === 0) return null;
  const next = requests.find(({ builder }) => builders.some(({ name }) => name === builder));
  const reasons = next?.waitsFor.join('; ');
  return (
    <div style={{ height: QUEUE_HEIGHT }} className="absolute inset-x-0 px-0.5 pt-2">
      <Link
        href="/queue"
        title={reasons}
        className="block h-full overflow-hidden rounded-md border border-dashed border-line-strong px-2 pt-1 text-xs text-muted hover:bg-hover"
      >
        <div className="flex items-center gap-1.5">
          <StatusIcon status="pending" />
          <span className="flex-1 truncate text-sm font-medium text-ink">{count} queued</span>
          {next && <Duration from={next.submittedAt} />}
        </div>
        <div className="line-clamp-2 pl-5 break-words">{reasons}</div>
      </Link>
    </div>
  );
}
