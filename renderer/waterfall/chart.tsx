import { clsx } from 'clsx';
import { Columns3 } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builder.ts';
import { useQueue } from '../api/queries.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { useNow } from '../ui/time.tsx';
import { BuildCard } from './build-card.tsx';
import { BuilderHeading } from './builder-heading.tsx';
import { Column, HEADING_HEIGHT } from './column.tsx';
import { type BuildBox, layOut } from './layout.ts';
import { NoteLine } from './note-line.tsx';
import { PushCard } from './push-card.tsx';
import { QUEUE_HEIGHT, QueueCard } from './queue-card.tsx';
import { Folds, TimeGutter } from './time-gutter.tsx';
import { useEdges, type Edge } from './use-edges.ts';
import { useNearColumns } from './use-near-columns.ts';
import { useScrollAnchor } from './use-scroll-anchor.ts';
import type { Timeline } from './use-timeline.ts';

const LANE_WIDTH = { min: 156, max: 260 };
const NARROW_LANE_WIDTH = { min: 132, max: 160 };
const GUTTER_WIDTH = 68;
const CHANGES_WIDTH = 168;
const BOTTOM_MARGIN = 40;
/** The most builds loaded to fill the view. With more, the timeline would drop its newest page. */
const MOST_TO_FILL_WITH = 250;

interface ChartProps {
  builders: BuilderView[];
  timeline: Timeline;
  /** Whether the timeline reaches up to the present. */
  isCurrent: boolean;
  isFiltered: boolean;
  zoom: number;
  /** Called as the view comes near the oldest build that is loaded, or the newest. */
  onNear: (edge: Edge) => void;
  /** Shown under the oldest build. */
  children: ReactNode;
}

export function Chart({
  builders,
  timeline,
  isCurrent,
  isFiltered,
  zoom,
  onNear,
  children,
}: ChartProps): ReactNode {
  const now = useNow();
  const requests = useQueue().data ?? [];
  const headroom = isCurrent && builders.some(({ queued }) => queued > 0) ? QUEUE_HEIGHT : 0;
  const layout = useMemo(() => {
    // A builder that has left the configuration has no column, so its builds must not take up the axis.
    const names = new Set(builders.map(({ name }) => name));
    const builds = timeline.builds.filter(({ builder }) => names.has(builder));
    const notes = builds.length + timeline.changes.length > 0 ? timeline.notes : [];
    return layOut({ ...timeline, builds, notes }, isCurrent ? now : 0, { zoom, headroom });
  }, [builders, timeline, isCurrent, now, zoom, headroom]);
  const scroller = useScrollAnchor(layout, isCurrent);
  const mayFill = isCurrent && timeline.builds.length < MOST_TO_FILL_WITH;
  const edges = useEdges(scroller, mayFill ? layout.height : null, onNear);

  const isNear = useNearColumns(scroller);

  const width = zoom < 0 ? NARROW_LANE_WIDTH : LANE_WIDTH;
  const columns = columnsOf(builders, layout.builds, width.min);
  const widths = columns.map(({ lanes }) => `minmax(${lanes * width.min}px, ${lanes * width.max}px)`);

  const isEmpty = layout.height === 0;

  return (
    <div
      ref={scroller}
      role="region"
      aria-label="Builds over time"
      tabIndex={0}
      {...edges}
      className="flex min-h-0 flex-1 flex-col scroll-pt-16 scroll-pl-20 overflow-auto [overflow-anchor:none]"
    >
      <div
        className={clsx('relative isolate grid min-w-min shrink-0 bg-sunken', !isEmpty && 'grow')}
        style={{
          gridTemplateColumns: `${GUTTER_WIDTH}px minmax(${CHANGES_WIDTH}px, 240px) ${widths.join(' ')} 1fr`,
          minHeight: HEADING_HEIGHT + (isEmpty ? 0 : layout.height + BOTTOM_MARGIN),
        }}
      >
        <TimeGutter ticks={layout.ticks} now={now} />
        <Column label="Changes" heading={<h2 className="font-medium text-muted">Changes</h2>}>
          {layout.pushes.map((box) => (
            <PushCard key={box.changes[0].id} box={box} />
          ))}
          {layout.notes.map((box) => (
            <NoteLine key={box.notes[0].id} box={box} />
          ))}
        </Column>
        {columns.map(({ builder, boxes, left, right }) =>
          !isNear(left, right) ? (
            <div key={builder.name} />
          ) : (
            <Column key={builder.name} label={builder.name} heading={<BuilderHeading builder={builder} />}>
              {isCurrent && builder.queued > 0 && <QueueCard builder={builder} requests={requests} />}
              {boxes.map((box) => (
                <BuildCard key={box.build.number} box={box} />
              ))}
            </Column>
          ),
        )}
        <div style={{ height: HEADING_HEIGHT }} className="sticky top-0 z-20 border-b bg-surface" />
        <Folds folds={layout.folds} />
      </div>
      {isEmpty && (
        <div className="sticky left-0 flex grow">
          <Placeholder icon={Columns3} title={isFiltered ? 'No builds' : 'No builds yet'}>
            {isFiltered
              ? 'None matches the filters.'
              : 'Push a commit, or force a builder with the button beside its name.'}
          </Placeholder>
        </div>
      )}
      <div className="sticky left-0 not-empty:border-t">{children}</div>
    </div>
  );
}

interface BuilderColumn {
  builder: BuilderView;
  boxes: BuildBox[];
  lanes: number;
  left: number;
  right: number;
}

function columnsOf(builders: BuilderView[], builds: BuildBox[], laneWidth: number): BuilderColumn[] {
  let right = GUTTER_WIDTH + CHANGES_WIDTH;
  return builders.map((builder) => {
    const boxes = builds.filter(({ build }) => build.builder === builder.name);
    const lanes = Math.max(1, ...boxes.map((box) => box.lanes));
    const left = right;
    right += lanes * laneWidth;
    return { builder, boxes, lanes, left, right };
  });
}
