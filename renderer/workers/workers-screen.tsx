import { Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { WorkerActivityView } from '../../main/model/views/workers/worker-use.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { plural } from '../format/text.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { Only } from '../users/me.tsx';
import { BusyChart, describeBusy, LoadAndDisk } from './activity.tsx';
import { AddWorkerButton } from './add-worker.tsx';
import { countInstances } from './instances.tsx';
import { Labels } from './labels.tsx';
import { useWorkerActivity } from './queries.ts';
import { RunningBuildLink } from './running-build-link.tsx';
import { WorkerActions } from './worker-actions.tsx';
import { WorkerState } from './worker-state.tsx';

const LISTED_BUILDS = 5;

type Row = WorkerView & Partial<WorkerActivityView>;

const COLUMNS: Column<Row>[] = [
  {
    heading: 'Worker',
    width: 'w-[24%]',
    cell: ({ name, type, address, labels }) => (
      <div className="flex flex-col gap-0.5">
        <Link href={namedPath('workers', name)} className="block font-medium hover:underline">
          <Line text={name} />
        </Link>
        <Line text={address || type} className="text-sm text-muted" />
        <Labels labels={labels} />
      </div>
    ),
  },
  {
    heading: 'Now',
    cell: (worker) => (
      <>
        <WorkerState worker={worker} />
        <Builds worker={worker} />
      </>
    ),
  },
  {
    heading: 'Load and disk',
    width: 'w-40',
    cell: ({ vitals, host, busy }) => (
      <>
        {vitals && host && <LoadAndDisk vitals={vitals} cpus={host.cpus} />}
        {/* A narrow window drops the next column. */}
        {busy && busy.builds > 0 && (
          <Line text={describeBusy(busy)} className="mt-1 text-sm text-muted wide:hidden" />
        )}
      </>
    ),
  },
  {
    heading: 'Last 24 hours',
    width: 'w-42',
    kind: 'optional',
    cell: ({ busy }) => busy && <BusyChart busy={busy} />,
  },
  { heading: 'Actions', width: 'w-40', kind: 'actions', cell: (worker) => <WorkerActions worker={worker} /> },
];

export function WorkersScreen(): ReactNode {
  const activity = useWorkerActivity();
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
        {(workers) => (
          <Table
            label="Workers"
            columns={COLUMNS}
            rows={workers.map((worker) => ({ ...worker, ...activity?.get(worker.name) }))}
            keyOf={({ name }) => name}
          />
        )}
      </Loaded>
    </Screen>
  );
}

function Builds({ worker: { running, maxBuilds, builders, onDemand } }: { worker: WorkerView }): ReactNode {
  return (
    <div className="mt-0.5 flex flex-wrap items-center gap-x-3 text-sm">
      {running.slice(0, LISTED_BUILDS).map((build) => (
        <RunningBuildLink key={buildPath(build)} build={build} />
      ))}
      {running.length > LISTED_BUILDS && <span>and {running.length - LISTED_BUILDS} more</span>}
      <span title={builders.join(', ')} className="w-full text-muted">
        {builders.length > 0 ? plural(builders.length, 'builder') : 'No builder uses it'}
        {onDemand ? `, ${countInstances(onDemand)}` : maxBuilds !== null && `, ${maxBuilds} at a time`}
      </span>
    </div>
  );
}
