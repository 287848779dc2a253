import { clsx } from 'clsx';
import { useMemo, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { PlannedBuild } from '../../main/model/views/build.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { useQueue } from '../api/queries.ts';
import { StatusIcon, toneOf } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { BOX_WIDTH, type GraphLayout, layOut, ROW_HEIGHT } from './graph-layout.ts';
import { describePlanned, plannedStatus } from './planned.ts';

/** A set's builders from left to right, each after those that it needs. */
export default function PlanGraph({
  plan,
  label = 'Graph',
}: {
  plan: PlannedBuild[];
  label?: string;
}): ReactNode {
  // Every event brings a new plan of the same shape, which need not be laid out again.
  const shape = JSON.stringify(plan.map(({ builder, needs }) => ({ builder, needs })));
  const { width, height, boxes, edges } = useMemo(() => layOut(JSON.parse(shape) as PlannedBuild[]), [shape]);
  const byName = new Map(plan.map((planned) => [planned.builder, planned]));
  const waits = new Map(useQueue().data?.map(({ id, waitsFor }) => [id, waitsFor]));

  return (
    <section aria-label={label} className="shrink-0 overflow-x-auto border-b bg-sunken">
      <div className="relative m-5 box-content pr-5" style={{ width, height }}>
        <svg aria-hidden width={width} height={height} className="absolute overflow-visible">
          <path d={edges.map(curve).join(' ')} fill="none" strokeWidth={1.5} className="stroke-line-strong" />
        </svg>
        {boxes.map(({ builders, x, y, height }) => (
          <ul
            key={builders[0]}
            className="absolute divide-y overflow-y-auto rounded-lg border bg-surface"
            style={{ left: x, top: y, width: BOX_WIDTH, height }}
          >
            {builders
              .flatMap((name) => byName.get(name) ?? [])
              .map((planned) => (
                <Row key={planned.builder} planned={planned} waitsFor={waits.get(planned.request)} />
              ))}
          </ul>
        ))}
      </div>
    </section>
  );
}

function Row({ planned, waitsFor }: { planned: PlannedBuild; waitsFor?: string[] }): ReactNode {
  const { builder, needs, startedAt, finishedAt } = planned;
  const build = planned.build ?? planned.reusedFrom;
  const [status, text] = [plannedStatus(planned), describePlanned(planned, waitsFor)];
  const after = needs.length > 0 ? `, needs ${needs.join(', ')}` : '';
  return (
    <li style={{ height: ROW_HEIGHT }}>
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
        <Line text={builder} className="font-medium" />
        <span className="text-xs text-muted">
          {startedAt && <Duration from={startedAt} to={finishedAt} />}
        </span>
        <Line text={text} className="col-span-2 col-start-2 text-xs text-muted" />
      </Link>
    </li>
  );
}

/** An SVG path through the points, which is horizontal at each of them. */
function curve(points: GraphLayout['edges'][number]): string {
  return points
    .map(({ x, y }, index) => {
      const before = points[index - 1];
      if (!before) return `M${x},${y}`;
      const middle = (before.x + x) / 2;
      return `C${middle},${before.y} ${middle},${y} ${x},${y}`;
    })
    .join(' ');
}
