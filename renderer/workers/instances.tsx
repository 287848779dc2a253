import { Play, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InstanceView, WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { buildPath } from '../api/paths.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { Badge, type Tone } from '../ui/badge.tsx';
import { ButtonRow } from '../ui/button.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { RunningBuildLink } from './running-build-link.tsx';

type OnDemand = NonNullable<WorkerView['onDemand']>;

const TONES: Record<InstanceView['state'], Tone> = {
  starting: 'active',
  online: 'good',
  away: 'bad',
  stopping: 'neutral',
};

export function countInstances({ instances, maxInstances }: OnDemand): string {
  return `${instances.length} of ${maxInstances} ${maxInstances === 1 ? 'instance' : 'instances'}`;
}

/** The machines that an on-demand worker has now. */
export function Instances({ worker, onDemand }: { worker: WorkerView; onDemand: OnDemand }): ReactNode {
  const { instances, maxInstances } = onDemand;
  return (
    <section aria-label="Instances" className="shrink-0">
      <div className="flex min-h-12 items-center justify-between gap-3 border-b px-5 py-2">
        <p>
          <span className="font-medium">{countInstances(onDemand)}</span>
          <span className="ml-2 text-muted">
            {instances.length === 0 && worker.hold === null && 'One is started when a build needs it.'}
          </span>
        </p>
        {instances.length < maxInstances && worker.hold !== 'drained' && (
          <CommandButton
            run={() => call('POST /workers/:name/start', { params: { name: worker.name } })}
            icon={Play}
          >
            Start one now
          </CommandButton>
        )}
      </div>
      {instances.length > 0 && (
        <Table
          label="Instances"
          columns={columnsFor(worker.name)}
          rows={instances}
          keyOf={({ name }) => name}
        />
      )}
    </section>
  );
}

function columnsFor(worker: string): Column<InstanceView>[] {
  return [
    {
      heading: 'Instance',
      width: 'w-[24%]',
      cell: ({ machine, id, name }) => (
        <>
          <Line text={machine} className="font-medium" />
          <Line text={id ?? name} className="text-sm text-muted" />
        </>
      ),
    },
    {
      heading: 'State',
      cell: ({ state, error }) => (
        <>
          <Badge tone={TONES[state]}>{state}</Badge>
          {error && <p className="mt-1 text-sm break-words text-muted">{error}</p>}
        </>
      ),
    },
    {
      heading: 'Building',
      width: 'w-[22%]',
      cell: ({ running, state }) => (
        <div className="flex flex-col items-start text-sm">
          {running.map((build) => (
            <RunningBuildLink key={buildPath(build)} build={build} />
          ))}
          {running.length === 0 && state === 'online' && <span className="text-muted">Idle</span>}
        </div>
      ),
    },
    {
      heading: 'Started',
      width: 'w-32',
      kind: 'optional',
      cell: ({ startedAt }) => <RelativeTime time={startedAt} />,
    },
    {
      heading: 'Actions',
      width: 'w-28',
      kind: 'actions',
      cell: ({ name, machine, state, running }) =>
        state !== 'stopping' &&
        running.length === 0 && (
          <ButtonRow>
            <CommandButton
              run={() =>
                call('POST /workers/:name/instances/:instance/stop', {
                  params: { name: worker, instance: name },
                })
              }
              icon={Square}
              label={`Stop ${machine}`}
            >
              Stop
            </CommandButton>
          </ButtonRow>
        ),
    },
  ];
}
