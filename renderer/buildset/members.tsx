import { Ban } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildsetView, PlannedBuild } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { RequestView } from '../../main/model/views/starting/queue.ts';
import { nameWithin } from '../activity/columns.ts';
import { buildPath } from '../api/paths.ts';
import { useBuild, useQueue } from '../api/queries.ts';
import { buildName } from '../format/text.ts';
import { CancelButton, WaitReasons } from '../queue/request-controls.tsx';
import { Badge } from '../ui/badge.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { buildStatus, StatusBadge, StatusIcon, stepStatus } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { describePlanned } from './planned.ts';

/** The set's builders side by side, each with its steps. */
export function Members({ set, unbuilt }: { set: BuildsetView; unbuilt: PlannedBuild[] }): ReactNode {
  const requests = useQueue().data ?? [];
  // The builders of a pipeline all begin with its repository, which would leave no room for what tells them apart.
  const pipeline = set.plan.every(({ builder }) => builder.includes('/')) ? set.repository : null;
  if (set.builds.length + unbuilt.length + set.leftOut.length === 0 && set.result === 'cancelled') {
    return (
      <Placeholder icon={Ban} title="Nothing was built">
        Its requests were cancelled before they started.
      </Placeholder>
    );
  }

  return (
    <ul
      aria-label="Builds"
      className="grid grid-cols-[repeat(auto-fill,minmax(17rem,1fr))] items-start gap-3 p-5 empty:hidden"
    >
      {set.builds.map((build) => (
        <Card
          key={buildPath(build)}
          title={<BuildLink build={build}>{nameWithin(pipeline, buildName(build))}</BuildLink>}
          aside={<StatusBadge status={buildStatus(build)} />}
        >
          <Steps build={build} />
          <Outcome build={build} />
        </Card>
      ))}
      {unbuilt.map((planned) => (
        <Unbuilt
          key={planned.builder}
          planned={planned}
          request={requests.find(({ id }) => id === planned.request)}
        />
      ))}
      {set.leftOut.map(({ builder, reason }) => (
        <Card
          key={builder}
          title={
            <>
              <StatusIcon status="skipped" />
              <BuilderLink name={builder} />
            </>
          }
          aside={<Badge tone="neutral">left out</Badge>}
        >
          <div className="p-1.5 break-words text-muted">It cannot run in this try: {reason}.</div>
        </Card>
      ))}
    </ul>
  );
}

function Unbuilt({ planned, request }: { planned: PlannedBuild; request?: RequestView }): ReactNode {
  const { builder, state, result, reusedFrom } = planned;
  const title = reusedFrom ? (
    <BuildLink build={{ ...reusedFrom, result }} />
  ) : (
    <>
      <StatusIcon status={result ?? 'pending'} />
      <BuilderLink name={builder} />
    </>
  );
  const aside = result ? (
    <StatusBadge status={result} />
  ) : (
    <CancelButton request={{ id: planned.request, builder }} />
  );
  return (
    <Card title={title} aside={aside}>
      <div className="p-1.5 break-words text-muted">
        {request && state === 'queued' ? <WaitReasons request={request} /> : describePlanned(planned)}
      </div>
    </Card>
  );
}

function Card({ title, aside, children }: Record<'title' | 'aside' | 'children', ReactNode>): ReactNode {
  return (
    <li className="min-w-0 rounded-lg border">
      <div className="flex min-h-10 items-center gap-2 border-b px-3 py-1">
        {/* A name wraps, since the builders of a matrix differ only at its end. */}
        <div className="flex min-w-0 flex-1 items-center gap-1.5 wrap-anywhere [&_.truncate]:whitespace-normal">
          {title}
        </div>
        {aside}
      </div>
      <div className="p-1.5">{children}</div>
    </li>
  );
}

/** Says why a build neither passed nor failed. Its steps may not say, or their text may be cut short. */
function Outcome({ build }: { build: BuildReference }): ReactNode {
  const { result, text } = useBuild(build).data ?? {};
  const hasNoVerdict = result === 'exception' || result === 'retry' || result === 'cancelled';
  return hasNoVerdict && text && <p className="p-1.5 text-sm break-words text-muted">{text}</p>;
}

function Steps({ build }: { build: BuildReference }): ReactNode {
  return useBuild(build).data?.steps.map((step) => (
    <Link
      key={step.name}
      href={`${buildPath(build)}?step=${encodeURIComponent(step.name)}`}
      aria-label={`${step.name} of ${build.builder}, ${stepStatus(step)}`}
      className="flex h-7 items-center gap-2 rounded-md px-1.5 hover:bg-hover"
    >
      <StatusIcon status={stepStatus(step)} />
      <Line text={step.name} className={step.text ? 'max-w-3/5 shrink-0' : undefined} />
      <Line text={step.text} className="flex-1 text-sm text-muted" />
      <span className="text-xs text-muted">
        {step.startedAt && <Duration from={step.startedAt} to={step.finishedAt} />}
      </span>
    </Link>
  ));
}
