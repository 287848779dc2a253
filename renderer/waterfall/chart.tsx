import { clsx } from 'clsx';
import { Columns3 } from 'lucide-react';
import { type CSSProperties, useMemo, type ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { type BuilderColumn, foldMatrices, groupByRepository } from '../activity/columns.ts';
import { useUnfolded } from '../activity/folding.tsx';
import { RepositoryName } from '../activity/repository-name.tsx';
import { buildPath } from '../api/paths.ts';
import { useQueue } from '../api/queries.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { useNow } from '../ui/time.tsx';
import { BuildCard } from './build-card.tsx';
import { Column, HEADING_HEIGHT } from './column.tsx';
import { ColumnHeading } from './column-heading.tsx';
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
const BAND_HEIGHT = 28;
/** The grid line at which the builders' columns begin, after the time and the changes. */
const FIRST_LINE = 3;
const BOTTOM_MARGIN = 40;
/** The most builds loaded to fill the view. With more, the timeline would drop its newest page. */
const MOST_TO_FILL_WITH = 250;

interface ChartProps {
  /** The name under which its place is kept for Back. */
  placeName: string;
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
  placeName,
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
  const unfolded = useUnfolded();
  const groups = useMemo(
    () =>
      groupByRepository(builders).map((group) => ({
        ...group,
        columns: foldMatrices(group.builders, unfolded),
      })),
    [builders, unfolded],
  );
  const layout = useMemo(() => {
    const folded = groups.flatMap(({ columns }) => columns).filter((column) => column.builders.length > 1);
    const matrices = new Map(
      folded.flatMap((column) => column.builders.map(({ name }) => [name, column.name])),
    );
    // A builder that has left the configuration has no column, so its builds must not take up the axis.
    const names = new Set(builders.map(({ name }) => name));
    const builds = timeline.builds.filter(({ builder }) => names.has(builder));
    const notes = builds.length + timeline.changes.length > 0 ? timeline.notes : [];
    return layOut({ ...timeline, builds, notes }, isCurrent ? now : 0, { zoom, headroom }, matrices);
  }, [builders, groups, timeline, isCurrent, now, zoom, headroom]);
  const scroller = useScrollAnchor(placeName, layout, isCurrent);
  const mayFill = isCurrent && timeline.builds.length < MOST_TO_FILL_WITH;
  const edges = useEdges(scroller, mayFill ? layout.height : null, onNear);

  const isNear = useNearColumns(scroller);

  const width = zoom < 0 ? NARROW_LANE_WIDTH : LANE_WIDTH;
  const columns = placeColumns(
    groups.flatMap((group) => group.columns),
    layout.builds,
    width.min,
  );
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
        style={
          {
            gridTemplateColumns: `${GUTTER_WIDTH}px minmax(${CHANGES_WIDTH}px, 240px) ${widths.join(' ')} 1fr`,
            minHeight: `calc(${HEADING_HEIGHT} + ${isEmpty ? 0 : layout.height + BOTTOM_MARGIN}px)`,
            '--band': `${groups.length > 1 ? BAND_HEIGHT : 0}px`,
          } as CSSProperties
        }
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
        {columns.map(({ column, boxes, left, right }) =>
          !isNear(left, right) ? (
            <div key={column.name} />
          ) : (
            <Column key={column.name} label={column.name} heading={<ColumnHeading column={column} />}>
              {isCurrent && <QueueCard builders={column.builders} requests={requests} />}
              {boxes.map((box) => (
                <BuildCard key={buildPath(box.build)} box={box} />
              ))}
            </Column>
          ),
        )}
        <div style={{ height: HEADING_HEIGHT }} className="sticky top-0 z-20 border-b bg-surface" />
        {groups.length > 1 && <RepositoryBand groups={groups} />}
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

/** Names each repository above its columns. The name stays in view for as long as one of them does. */
function RepositoryBand({
  groups,
}: {
  groups: { repository: string | null; columns: unknown[] }[];
}): ReactNode {
  return groups.map(({ repository, columns }, index) => {
    const start = groups.slice(0, index).reduce((line, group) => line + group.columns.length, FIRST_LINE);
    return (
      <div
        key={repository ?? ''}
        style={{ gridColumn: `${start} / span ${columns.length}` }}
        className="pointer-events-none absolute inset-0 z-20 border-r border-line-strong"
      >
        <div className="pointer-events-auto sticky top-0 flex h-(--band) border-b bg-canvas text-sm">
          <div style={{ left: GUTTER_WIDTH }} className="sticky flex min-w-0 items-center px-3">
            <RepositoryName repository={repository} />
          </div>
        </div>
      </div>
    );
  });
}

interface PlacedColumn {
  column: BuilderColumn;
  boxes: BuildBox[];
  lanes: number;
  left: number;
  right: number;
}

function placeColumns(columns: BuilderColumn[], builds: BuildBox[], laneWidth: number): PlacedColumn[] {
  let right = GUTTER_WIDTH + CHANGES_WIDTH;
  return columns.map((column) => {
    const boxes = builds.filter((box) => box.column === column.name);
    const lanes = Math.max(1, ...boxes.map((box) => box.lanes));
    const left = right;
    right += lanes * laneWidth;
    return { column, boxes, lanes, left, right };
  });
}
