import { Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { WorkerView } from '../../main/model/views/worker.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { plural } from '../format/text.ts';
import { BuildLink } from '../ui/build-link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { Only } from '../users/me.tsx';
import { AddWorkerButton } from './add-worker.tsx';
import { countInstances } from './instances.tsx';
import { Labels } from './labels.tsx';
import { WorkerActions } from './worker-actions.tsx';
import { WorkerState } from './worker-state.tsx';

const LISTED_BUILDS = 5;

const COLUMNS: Column<WorkerView>[] = [
  {
    heading: 'Worker',
    width: 'w-[21%]',
    cell: ({ name, type, address }) => (
      <>
        <Link href={namedPath('workers', name)} className="block font-medium hover:underline">
          <Line text={name} />
        </Link>
        <Line text={address || type} className="text-sm text-muted" />
      </>
    ),
  },
  { heading: 'State', cell: (worker) => <WorkerState worker={worker} /> },
  {
    heading: 'Machine',
    width: 'w-44',
    kind: 'optional',
    cell: ({ host, labels }) => (
      <>
        <Labels labels={labels} />
        {host && (
          <Line
            text={`${plural(host.cpus, 'CPU')} · Node ${host.nodeVersion}`}
            className="text-sm text-muted"
          />
        )}
      </>
    ),
  },
  { heading: 'Builds', width: 'w-[19%]', cell: (worker) => <Load worker={worker} /> },
  { heading: 'Actions', width: 'w-49', kind: 'actions', cell: (worker) => <WorkerActions worker={worker} /> },
];

export function WorkersScreen(): ReactNode {
  return (
    <Screen
      title="Workers"
      actions={
        <Only needs="admin">
          <AddWorkerButton variant="primary" />
        </Only>
      }
    >
      <Loaded
        query={useList('workers')}
        empty={
          <Placeholder icon={Server} title="No workers">
            Add any machine that you can reach by SSH. There is nothing to install on it.
          </Placeholder>
        }
      >
        {(workers) => <Table label="Workers" columns={COLUMNS} rows={workers} keyOf={({ name }) => name} />}
      </Loaded>
    </Screen>
  );
}

function Load({ worker: { running, maxBuilds, builders, onDemand } }: { worker: WorkerView }): ReactNode {
  return (
    <div className="flex flex-col items-start text-sm">
      {running.slice(0, LISTED_BUILDS).map((build) => (
        <BuildLink key={buildPath(build)} build={{ ...build, result: null }} />
      ))}
      {running.length > LISTED_BUILDS && <span>and {running.length - LISTED_BUILDS} more</span>}
      <span title={builders.join(', ')} className="text-muted">
        {plural(builders.length, 'builder')}
        {onDemand ? `, ${countInstances(onDemand)}` : maxBuilds !== null && `, ${maxBuilds} at a time`}
      </span>
    </div>
  );
}
