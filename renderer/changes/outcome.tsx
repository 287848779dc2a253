import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuiltChangeView } from '../../main/model/views/starting/change.ts';
import { formatDuration, formatMoment } from '../format/time.ts';
import { BuildLinks } from '../ui/build-link.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { useNow } from '../ui/time.tsx';

export function Outcome({ change: { builds, queued, dueAt } }: { change: BuiltChangeView }): ReactNode {
  if (builds.length + queued.length === 0 && !dueAt)
    return <span className="text-sm text-muted">Not built</span>;
  return (
    <>
      <BuildLinks builds={builds} />
      {queued.length > 0 && (
        <Link
          href="/queue"
          className="flex min-h-6 w-fit max-w-full items-center gap-1.5 text-sm text-muted hover:underline"
        >
          <StatusIcon status="waiting" />
          <Line text={`Queued on ${queued.join(', ')}`} />
        </Link>
      )}
      {dueAt && <Due time={dueAt} />}
    </>
  );
}

/** When a commit that waits for its branch to be quiet will be built. */
export function Due({ time }: { time: string }): ReactNode {
  const ms = Date.parse(time);
  const wait = useNow((now) => formatDuration(ms - now));
  return (
    <span
      title={`At ${formatMoment(ms)}, unless another commit comes first`}
      className="flex min-h-6 items-center gap-1.5 text-sm whitespace-nowrap text-muted tabular-nums"
    >
      <StatusIcon status="waiting" />
      Builds in {wait}
    </span>
  );
}
