import { CircleCheck, LoaderCircle, Moon, ShieldQuestionMark, Unplug, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { Duration, RelativeTime } from '../ui/time.tsx';
import { TransferProgress } from './transfer-progress.tsx';

const LOOKS: Record<WorkerView['state'], { icon: LucideIcon; tone: Tone }> = {
  online: { icon: CircleCheck, tone: 'good' },
  connecting: { icon: LoaderCircle, tone: 'active' },
  untrusted: { icon: ShieldQuestionMark, tone: 'caution' },
  offline: { icon: Unplug, tone: 'bad' },
  standby: { icon: Moon, tone: 'neutral' },
  starting: { icon: LoaderCircle, tone: 'active' },
};

export function WorkerState({ worker }: { worker: WorkerView }): ReactNode {
  const { state, hold, running, onlineSince, retryAt, error, lowDisk, missingSince, onDemand } = worker;
  const { icon: Icon, tone } = LOOKS[state];
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1 text-sm text-muted">
        {/* A drained worker is offline on purpose. */}
        <Badge tone={hold === 'drained' && state === 'offline' ? 'neutral' : tone}>
          <Icon size={12} className={Icon === LoaderCircle ? 'motion-safe:animate-spin' : undefined} />
          {state}
        </Badge>

        {onlineSince && !onDemand && (
          <span>
            for <Duration from={onlineSince} />
          </span>
        )}
        {retryAt && (
          <span>
            next try <RelativeTime time={retryAt} />
          </span>
        )}
        {hold && <Badge tone="caution">{hold === 'drained' && running.length > 0 ? 'draining' : hold}</Badge>}
        {missingSince && (
          <Badge tone="bad">
            went missing <RelativeTime time={missingSince} />
          </Badge>
        )}
        {lowDisk && <Badge tone="caution">low on disk</Badge>}
      </div>
      {lowDisk && (
        <p className="mt-1 text-sm text-muted">It takes no builds until disk space is freed: {lowDisk}.</p>
      )}
      <TransferProgress progress={worker.progress} />
      {(state === 'online' || state === 'standby') && onDemand?.failure && (
        <p className="mt-1 text-sm break-words text-muted">
          {state === 'online' ? 'Another' : 'The last'} instance did not start: {onDemand.failure}
        </p>
      )}
      {error && <p className="mt-1 text-sm break-words whitespace-pre-wrap text-muted">{error}</p>}
    </>
  );
}
