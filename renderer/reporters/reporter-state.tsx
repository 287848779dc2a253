import { CircleCheck, CircleDashed, CircleX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ReporterView } from '../../main/model/views/farm/reporter.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { RelativeTime } from '../ui/time.tsx';

const LOOKS: Record<ReporterView['state'], { icon: LucideIcon; tone: Tone }> = {
  unused: { icon: CircleDashed, tone: 'neutral' },
  working: { icon: CircleCheck, tone: 'good' },
  failing: { icon: CircleX, tone: 'bad' },
};

export function ReporterState({ reporter }: { reporter: ReporterView }): ReactNode {
  const { state, pending, retryAt, sentAt, error, errorAt } = reporter;
  const { icon: Icon, tone } = LOOKS[state];
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1 text-sm text-muted">
        <Badge tone={tone}>
          <Icon size={12} />
          {state}
        </Badge>
        {pending > 0 && <Badge tone="caution">{pending} waiting</Badge>}
        {retryAt ? (
          <span>
            next try <RelativeTime time={retryAt} />
          </span>
        ) : (
          sentAt && (
            <span>
              last sent <RelativeTime time={sentAt} />
            </span>
          )
        )}
      </div>
      {error && errorAt && (
        <p
          data-tone="bad"
          className={`mt-1 text-sm break-words ${state === 'failing' ? 'text-tone' : 'text-muted'}`}
        >
          Last error, <RelativeTime time={errorAt} />: {error}
        </p>
      )}
    </>
  );
}
