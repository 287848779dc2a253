import { clsx } from 'clsx';
import {
  Ban,
  CircleCheck,
  CircleDashed,
  CircleMinus,
  CircleStop,
  CircleX,
  Hourglass,
  LoaderCircle,
  OctagonExclamationPoint,
  RotateCw,
  TriangleExclamationPoint,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { type BuildProgress, type BuildState, buildState } from '../../main/model/build-state.ts';
import type { Result } from '../../main/model/result.ts';
import type { StepView } from '../../main/model/views/builds/build.ts';
import { Badge, type Tone } from './badge.tsx';

export type Status = BuildState | 'pending' | 'waiting';

const LOOKS: Record<Status, { icon: LucideIcon; tone: Tone }> = {
  pending: { icon: CircleDashed, tone: 'neutral' },
  waiting: { icon: Hourglass, tone: 'caution' },
  running: { icon: LoaderCircle, tone: 'active' },
  stopping: { icon: CircleStop, tone: 'caution' },
  skipped: { icon: CircleMinus, tone: 'neutral' },
  success: { icon: CircleCheck, tone: 'good' },
  warnings: { icon: TriangleExclamationPoint, tone: 'caution' },
  failure: { icon: CircleX, tone: 'bad' },
  exception: { icon: OctagonExclamationPoint, tone: 'odd' },
  retry: { icon: RotateCw, tone: 'odd' },
  cancelled: { icon: Ban, tone: 'neutral' },
};

export function buildStatus(build: BuildProgress): Status {
  return buildState(build);
}

export function stepStatus({ state, result }: StepView): Status {
  return state === 'finished' ? (result ?? 'skipped') : state;
}

export function isFailure(result: Result | null): boolean {
  return result === 'failure' || result === 'exception';
}

export function toneOf(status: Status): Tone {
  return LOOKS[status].tone;
}

/** A decorative icon: its parent must give the status in words. */
export function StatusIcon({ status, size = 14 }: { status: Status; size?: number }): ReactNode {
  const { icon: Icon, tone } = LOOKS[status];
  return (
    <Icon
      size={size}
      strokeWidth={2.25}
      data-tone={tone}
      className={clsx(
        'text-tone',
        status === 'running' && 'motion-safe:animate-spin',
        status === 'stopping' && 'motion-safe:animate-pulse',
      )}
    />
  );
}

export function StatusBadge({ status }: { status: Status }): ReactNode {
  return (
    <Badge tone={toneOf(status)}>
      <StatusIcon status={status} size={12} />
      {status}
    </Badge>
  );
}
