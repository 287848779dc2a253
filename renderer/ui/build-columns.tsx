import { progressText } from '../../main/model/build-state.ts';
import type { BuildBrief } from '../../main/model/views/builds/build.ts';
import { Source } from './source.tsx';
import type { Column } from './table.tsx';
import { Line } from './text.tsx';
import { Duration, RelativeTime } from './time.tsx';

/** What every table of builds has in common. */
export const BUILD_COLUMNS: Record<'reason' | 'source' | 'started' | 'duration', Column<BuildBrief>> = {
  reason: {
    heading: 'Reason',
    cell: (build) => (
      <>
        <Line text={build.reason} />
        <Line text={progressText(build)} className="text-sm text-muted" />
      </>
    ),
  },
  source: { heading: 'Source', width: 'w-44 wide:w-64', cell: (build) => <Source {...build} /> },
  started: { heading: 'Started', width: 'w-22', cell: ({ startedAt }) => <RelativeTime time={startedAt} /> },
  duration: {
    heading: 'Duration',
    width: 'w-22',
    cell: (build) => <Duration from={build.startedAt} to={build.finishedAt} />,
  },
};
