import type { ReactNode } from 'react';
import type { CommitBrief, RefView } from '../../main/model/views/results/project-status.ts';
import type { StatusState } from '../../main/model/views/results/status.ts';
import { Badge } from '../ui/badge.tsx';
import { type Status, StatusIcon, toneOf } from '../ui/status.tsx';

export interface Look {
  status: Status;
  text: string;
}

const LOOKS: Record<StatusState, Look> = {
  passed: { status: 'success', text: 'passed' },
  failed: { status: 'failure', text: 'failed' },
  pending: { status: 'running', text: 'building' },
  none: { status: 'pending', text: 'not built' },
};

export function lookOfCommit({ state, dueAt }: Pick<CommitBrief, 'state' | 'dueAt'>): Look {
  return state === 'none' && dueAt ? { status: 'waiting', text: 'waiting' } : LOOKS[state];
}

/** A ref is shown as failed until a newer build passes, even while a newer commit is being built. */
export function lookOfRef(ref: RefView | null): Look {
  if (!ref) return LOOKS.none;
  return ref.failed.length > 0 ? LOOKS.failed : lookOfCommit({ state: ref.state, dueAt: ref.commit.dueAt });
}

export function StateBadge({ status, text }: Look): ReactNode {
  return (
    <Badge tone={toneOf(status)}>
      <StatusIcon status={status} size={12} />
      {text}
    </Badge>
  );
}

export function StateIcon({ status, text }: Look): ReactNode {
  return (
    <span role="img" aria-label={text} title={text} className="shrink-0">
      <StatusIcon status={status} />
    </span>
  );
}
