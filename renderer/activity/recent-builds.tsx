import { List } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildView } from '../../main/model/views/build.ts';
import { buildPath, withBriefChanges, withQuery } from '../api/paths.ts';
import { joinItems, usePages } from '../api/queries.ts';
import { HISTORY_COLUMNS } from '../builders/history-columns.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Table, type Column } from '../ui/table.tsx';

const COLUMNS: Column<BuildView>[] = [
  { heading: 'Build', width: 'w-1/5', cell: (build) => <BuildLink build={build} /> },
  ...HISTORY_COLUMNS,
];

export function RecentBuilds({ query, limit }: { query: string; limit: number | null }): ReactNode {
  const builds = usePages(
    ['history', '/builds', withQuery(withBriefChanges(query), { limit })],
    joinItems<BuildView>,
  );
  return (
    <div className="flex min-h-0 flex-1 flex-col overflow-y-auto">
      <Loaded
        query={builds}
        empty={
          <Placeholder icon={List} title="No builds">
            {query ? 'None matches the filters.' : 'Push a commit, or force a builder.'}
          </Placeholder>
        }
      >
        {(rows) => <Table label="Recent builds" columns={COLUMNS} rows={rows} keyOf={buildPath} />}
      </Loaded>
      <LoadMore query={builds}>Show older builds</LoadMore>
    </div>
  );
}
