import { List } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import { BRIEF_CHANGES, buildPath } from '../api/paths.ts';
import { type BuildFilter, usePages } from '../api/queries.ts';
import { HISTORY_COLUMNS } from '../builders/history-columns.tsx';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { BuildLink } from '../ui/build-link.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { type Column, Table } from '../ui/table.tsx';

const COLUMNS: Column<BuildView>[] = [
  { heading: 'Build', width: 'w-48 wide:w-1/5', cell: (build) => <BuildLink build={build} /> },
  // In a narrow window the builder's name needs the room.
  ...HISTORY_COLUMNS.map((column): Column<BuildView> =>
    column.heading === 'Duration' ? { ...column, kind: 'optional' } : column,
  ),
];

export function RecentBuilds({
  filter,
  isFiltered,
  limit,
}: {
  filter: BuildFilter;
  isFiltered: boolean;
  limit: number | null;
}): ReactNode {
  const builds = usePages(['history'], 'GET /builds', { query: { ...filter, ...BRIEF_CHANGES, limit } });
  const scroller = useKeptScroll(`recent builds ${JSON.stringify(filter)}`);
  return (
    <div ref={scroller} className="flex min-h-0 flex-1 flex-col overflow-y-auto">
      <Loaded
        query={builds}
        empty={
          <Placeholder icon={List} title="No builds">
            {isFiltered ? 'None matches the filters.' : 'Push a commit, or force a builder.'}
          </Placeholder>
        }
      >
        {(rows) => <Table label="Recent builds" columns={COLUMNS} rows={rows} keyOf={buildPath} />}
      </Loaded>
      <LoadMore query={builds}>Show older builds</LoadMore>
    </div>
  );
}
