import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { PlannedBuild } from '../../main/model/views/builds/build.ts';
import { nameWithin } from '../activity/columns.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { useQueue } from '../api/queries.ts';
import { StatusIcon, toneOf } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { Graph, GraphNote } from './graph.tsx';
import { describePlanned, plannedStatus } from './planned.ts';

/** A set's builders from left to right, each after those that it needs. */
export default function PlanGraph({
  plan,
  repository,
  label = 'Graph',
}: {
  plan: PlannedBuild[];
  repository: string | null;
  label?: string;
}): ReactNode {
  const waits = new Map(useQueue().data?.map(({ id, waitsFor }) => [id, waitsFor]));
  return (
    <Graph label={label} className="border-b" nodes={plan}>
      {(planned) => <Row planned={planned} repository={repository} waitsFor={waits.get(planned.request)} />}
    </Graph>
  );
}

interface RowProps {
  planned: PlannedBuild;
  repository: string | null;
  waitsFor?: string[];
}

function Row({ planned, repository, waitsFor }: RowProps): ReactNode {
  const { builder, needs, startedAt, finishedAt } = planned;
  const build = planned.build ?? planned.reusedFrom;
  const [status, text] = [plannedStatus(planned), describePlanned(planned, waitsFor)];
  const after = needs.length > 0 ? `, needs ${needs.join(', ')}` : '';
  return (
    <Link
      href={build ? buildPath(build) : namedPath('builders', builder)}
      aria-label={`${builder}, ${text}${after}`}
      data-tone={toneOf(status)}
      className={clsx(
        'grid h-full grid-cols-[auto_minmax(0,1fr)_auto] content-center items-center gap-x-2 px-3 -outline-offset-2 hover:bg-hover',
        toneOf(status) === 'bad' && 'bg-tone-soft',
      )}
    >
      <StatusIcon status={status} />
      <Line text={nameWithin(repository, builder)} className="font-medium" />
      <span className="text-xs text-muted">{startedAt && <Duration from={startedAt} to={finishedAt} />}</span>
      <GraphNote text={text} />
    </Link>
  );
}
