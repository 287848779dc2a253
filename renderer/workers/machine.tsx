import type { ReactNode } from 'react';
import type { InventoryView, VitalsView } from '../../main/model/views/workers/machine.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { formatBytes } from '../format/text.ts';
import { Fact, Facts } from '../ui/facts.tsx';
import { LinkedText } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { useInventory, useWorkerActivity } from './queries.ts';

interface MachineProps {
  name: string;
  host: NonNullable<WorkerView['host']>;
}

/** What an online worker says about itself. */
export function Machine({ name, host }: MachineProps): ReactNode {
  const vitals = useWorkerActivity()?.get(name)?.vitals;
  const inventory = useInventory(name);
  const unknown = vitals ? 'Unknown' : '…';
  return (
    <>
      <Facts>
        <Fact name="System">{`${inventory.data?.system ?? host.os}, ${host.arch}`}</Fact>
        <Fact name="CPUs">{host.cpus}</Fact>
        <Fact name="Load">{vitals?.load?.toFixed(2) ?? unknown}</Fact>
        <Fact name="Memory">{vitals ? describeSpace(vitals.memory) : unknown}</Fact>
        <Fact name="Disk">{vitals?.disk ? describeSpace(vitals.disk) : unknown}</Fact>
        <Fact name="Base folder">{host.baseDir}</Fact>
      </Facts>
      <div className="flex shrink-0 border-b">
        <Loaded query={inventory}>
          {({ tools, info }) => (
            <>
              <Tools tools={tools} />
              <Info info={info} />
            </>
          )}
        </Loaded>
      </div>
    </>
  );
}

function describeSpace({ free, total }: VitalsView['memory']): string {
  return `${formatBytes(free)} free of ${formatBytes(total)}`;
}

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="min-w-0 flex-1 px-5 py-3 not-first:border-l">
      <h2 className="mb-1.5 text-xs text-muted">{title}</h2>
      {children}
    </section>
  );
}

function Tools({ tools }: Pick<InventoryView, 'tools'>): ReactNode {
  return (
    <Part title="Tools">
      {tools.length === 0 && <p className="text-muted">No well-known tool is on its PATH.</p>}
      <ul className="flex flex-wrap gap-1.5 text-sm empty:hidden">
        {tools.map(({ name, version }) => (
          <li key={name} className="rounded-md border bg-sunken px-2 py-0.5">
            <span className="font-medium">{name}</span>{' '}
            <span className="text-muted tabular-nums">{version}</span>
          </li>
        ))}
      </ul>
    </Part>
  );
}

function Info({ info }: Pick<InventoryView, 'info'>): ReactNode {
  return (
    <Part title="Info">
      {info.length === 0 ? (
        <p className="text-muted">
          Text files in the base folder’s info folder, such as admin and host, are shown here.
        </p>
      ) : (
        <div role="group" aria-label="Info files" tabIndex={0} className="max-h-40 overflow-y-auto">
          <dl className="grid grid-cols-[fit-content(30%)_1fr] gap-x-4 gap-y-1">
            {info.map(({ name, text, isCut }) => (
              <div key={name} className="contents">
                <dt className="truncate font-medium">{name}</dt>
                <dd className="min-w-0 break-words whitespace-pre-wrap">
                  <LinkedText text={text} />
                  {isCut && <span className="text-muted"> … (the file goes on)</span>}
                </dd>
              </div>
            ))}
          </dl>
        </div>
      )}
    </Part>
  );
}
