import type { BuildBrief, BuildView } from '../../main/model/views/builds/build.ts';
import { StopButton } from '../commands/stop-button.tsx';
import { BUILD_COLUMNS } from '../ui/build-columns.tsx';
import type { Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';

/** A Stop button for each build that is still running. */
export const STOP_COLUMN: Column<BuildBrief> = {
  heading: 'Actions',
  width: 'w-24',
  kind: 'actions',
  cell: (build) => !build.result && <StopButton build={build} variant="quiet" />,
};

/** The columns of a table of builds, after the build's name. */
export const HISTORY_COLUMNS: Column<BuildView>[] = [
  BUILD_COLUMNS.reason,
  BUILD_COLUMNS.source,
  { heading: 'Worker', width: 'w-32', kind: 'optional', cell: ({ worker }) => <Line text={worker} /> },
  BUILD_COLUMNS.started,
  BUILD_COLUMNS.duration,
  STOP_COLUMN,
];
