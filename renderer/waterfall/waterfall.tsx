import { ArrowUpToLine, Plug, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { BuildFilter } from '../api/queries.ts';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { navigate } from '../ui/navigate.ts';
import { useParameter } from '../ui/use-parameter.ts';
import { Chart } from './chart.tsx';
import type { Edge } from './use-edges.ts';
import { useTimeline } from './use-timeline.ts';

const ZOOMS = [-1, 0, 1, 2, 3];

/** How many builds to load at a time: about three for each builder. */
function pageSize(builders: number): number {
  return Math.min(150, Math.max(50, 3 * builders));
}

function useZoom(): [zoom: number, change: (by: 1 | -1) => void] {
  const [text, setText] = useParameter('zoom');
  const zoom = ZOOMS.find((level) => String(level) === text) ?? 0;
  return [zoom, (by) => ZOOMS.includes(zoom + by) && setText(zoom + by === 0 ? '' : String(zoom + by))];
}

/** Whether the waterfall shows workers connecting and disconnecting, and reloads. */
function useShowsNotes(): [showsNotes: boolean, toggle: () => void] {
  const [events, setEvents] = useParameter('events');
  return [events !== 'hidden', () => setEvents(events === 'hidden' ? '' : 'hidden')];
}

export function WaterfallButtons(): ReactNode {
  const [showsNotes, toggleNotes] = useShowsNotes();
  const [, change] = useZoom();
  useShortcuts({ zoomIn: () => change(1), zoomOut: () => change(-1) });
  return (
    <div className="ml-auto flex">
      <Button
        variant="quiet"
        icon={Plug}
        label="Show workers and reloads"
        pressed={showsNotes}
        onClick={toggleNotes}
      />
      <Button variant="quiet" icon={ZoomOut} label="Zoom out" repeats onClick={() => change(-1)} />
      <Button variant="quiet" icon={ZoomIn} label="Zoom in" repeats onClick={() => change(1)} />
    </div>
  );
}

/** A new entry in the history begins at the present, and Back then returns to the past that was shown. */
function visitAgain(): void {
  navigate(`/${window.location.search}`);
}

interface WaterfallProps {
  builders: BuilderView[];
  filter: BuildFilter;
  isFiltered: boolean;
  /** The repository whose changes to show. Empty for all. */
  repository: string;
  /** The number of builds to show. More are loaded only on request. */
  limit: number | null;
}

export function Waterfall({ builders, filter, isFiltered, repository, limit }: WaterfallProps): ReactNode {
  const timeline = useTimeline({ ...filter, limit: limit ?? pageSize(builders.length) });
  const [zoom] = useZoom();
  const [showsNotes] = useShowsNotes();
  const { data } = timeline;
  const shown = useMemo(
    () =>
      data && {
        builds: data.builds,
        // A change that names no repository may be of any.
        changes: data.changes.filter(
          (change) => !repository || (change.repository ?? repository) === repository,
        ),
        notes: showsNotes ? data.notes : [],
      },
    [data, repository, showsNotes],
  );
  const endsInThePast = Date.parse(filter.until ?? '') <= timeline.dataUpdatedAt;

  async function loadNear(edge: Edge): Promise<void> {
    if (timeline.isFetchingNextPage || timeline.isFetchingPreviousPage || timeline.isError) return;
    if (edge === 'oldest' && limit === null && timeline.hasNextPage) {
      const cancelsRefresh = timeline.isRefetching;
      await timeline.fetchNextPage();
      if (cancelsRefresh) await timeline.refetch();
    }
    if (edge === 'newest' && timeline.hasPreviousPage) {
      const { hasPreviousPage } = await timeline.fetchPreviousPage();
      // Builds that began meanwhile have pushed others off the first page, into a gap before the second.
      if (!hasPreviousPage) await timeline.refetch();
    }
  }

  return (
    <Loaded query={timeline}>
      {(whole) => (
        <>
          <Chart
            placeName={`waterfall ${JSON.stringify(filter)}`}
            builders={builders}
            timeline={shown ?? whole}
            isCurrent={!timeline.hasPreviousPage && !endsInThePast}
            isFiltered={isFiltered}
            zoom={zoom}
            onNear={(edge) => void loadNear(edge)}
          >
            <LoadMore query={timeline}>Show older builds</LoadMore>
          </Chart>
          {timeline.hasPreviousPage && (
            <div className="absolute right-6 bottom-5">
              <Button icon={ArrowUpToLine} onClick={visitAgain}>
                Back to now
              </Button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
