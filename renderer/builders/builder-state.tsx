import { Pause, TriangleAlert, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { Badge } from '../ui/badge.tsx';
import { BuildLink } from '../ui/build-link.tsx';

export function LastBuild({ builder: { name, lastBuild, notRunHere } }: { builder: BuilderView }): ReactNode {
  // A job that is not run here shows nothing, since `BuilderBadge` already says that.
  if (!lastBuild)
    return notRunHere === null && <span className="whitespace-nowrap text-muted">No result</span>;
  return (
    <BuildLink build={lastBuild} label={`Last result of ${name}: ${lastBuild.result ?? ''}`}>
      #{lastBuild.number}
    </BuildLink>
  );
}

const STATE_ICONS = { paused: Pause, offline: Unplug, 'source missing': TriangleAlert };

interface BuilderBadgeProps {
  builder: BuilderView;
  /** When there is also a count, shows "paused" or "offline" as an icon alone. */
  compact?: boolean;
}

/** What keeps a builder from building, and how much waits for it. Nothing, if all is well. */
export function BuilderBadge({
  builder: { paused, state, queued, missing, notRunHere },
  compact = false,
}: BuilderBadgeProps): ReactNode {
  if (notRunHere !== null && state !== 'building') return <Badge>not run here</Badge>;
  const count = queued > 0 && `${queued} queued`;
  const idleReason = paused
    ? 'paused'
    : state === 'offline'
      ? 'offline'
      : missing.length > 0 && 'source missing';
  if (!idleReason) return count && <Badge>{count}</Badge>;

  const Icon = STATE_ICONS[idleReason];
  return (
    <Badge tone="caution">
      <Icon size={11} />
      {count ? <span className={compact ? 'sr-only' : undefined}>{idleReason}, </span> : idleReason}
      {count}
    </Badge>
  );
}
