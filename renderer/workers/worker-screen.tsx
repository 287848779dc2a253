import { Hammer } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { formatDuration } from '../format/time.ts';
import { BUILD_COLUMNS } from '../ui/build-columns.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { TextLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { BusyChart } from './activity.tsx';
import { Instances } from './instances.tsx';
import { Labels } from './labels.tsx';
import { Machine } from './machine.tsx';
import { PutToUseButton } from './put-to-use.tsx';
import { useWorkerActivity, useWorkerBuilds } from './queries.ts';
import { SelfTestButton } from './self-test.tsx';
import { WorkerActions } from './worker-actions.tsx';
import { WorkerState } from './worker-state.tsx';

const { reason, source, started, duration } = BUILD_COLUMNS;
const COLUMNS: Column<BuildView>[] = [
  { heading: 'Build', width: 'w-[24%]', cell: (build) => <BuildLink build={build} /> },
  reason,
  source,
  started,
  duration,
];

export function WorkerScreen({ name }: { name: string }): ReactNode {
  const workers = useList('workers').data;
  const worker = workers?.find((candidate) => candidate.name === name);
  const builds = useWorkerBuilds(name);
  return (
    <Screen
      title={name}
      trail={[{ text: 'Workers', href: '/workers' }]}
      summary={workers && !worker && 'Not in farm.yaml'}
      actions={
        worker && (
          <>
            <PutToUseButton worker={worker} />
            <SelfTestButton name={name} />
            <WorkerActions worker={worker} />
          </>
        )
      }
    >
      {worker && <WorkerFacts worker={worker} />}
      {worker?.onDemand && <Instances worker={worker} onDemand={worker.onDemand} />}
      {worker?.host && <Machine name={name} host={worker.host} />}
      <Loaded
        query={builds}
        empty={
          <Placeholder icon={Hammer} title="No builds yet">
            {worker?.builders.length === 0
              ? 'Put this worker to use, and its builds appear here.'
              : 'Builds that run on this worker appear here.'}
          </Placeholder>
        }
      >
        {(rows) => <Table label="Builds" columns={COLUMNS} rows={rows} keyOf={buildPath} />}
      </Loaded>
      <LoadMore query={builds}>Show older builds</LoadMore>
    </Screen>
  );
}

function WorkerFacts({ worker }: { worker: WorkerView }): ReactNode {
  const { type, address, labels, maxBuilds, builders, onDemand } = worker;
  const busy = useWorkerActivity()?.get(worker.name)?.busy;
  const isShownBelow = onDemand?.instances.some(({ error }) => error === worker.error);
  return (
    <Facts>
      <Fact name="State">
        <WorkerState worker={isShownBelow ? { ...worker, error: null } : worker} />
      </Fact>
      <Fact name="Type">{type}</Fact>
      {address && <Fact name="Address">{address}</Fact>}
      {labels.length > 0 && (
        <Fact name="Labels">
          <Labels labels={labels} />
        </Fact>
      )}
      {maxBuilds !== null && (
        <Fact name={onDemand ? 'Builds on each instance' : 'Builds at a time'}>{maxBuilds}</Fact>
      )}
      {onDemand && (
        <Fact name="An instance stops">
          {onDemand.buildWaitTimeout === 0
            ? 'After one build'
            : `When idle for ${formatDuration(onDemand.buildWaitTimeout * 1000)}`}
        </Fact>
      )}
      <Fact name="Builders">
        <div className="flex max-h-15 flex-wrap gap-x-3 overflow-y-auto">
          {builders.length === 0 && 'None'}
          {builders.map((builder) => (
            <TextLink key={builder} href={namedPath('builders', builder)}>
              {builder}
            </TextLink>
          ))}
        </div>
      </Fact>
      {busy && busy.builds > 0 && (
        <Fact name="Last 24 hours">
          <BusyChart busy={busy} />
        </Fact>
      )}
    </Facts>
  );
}
