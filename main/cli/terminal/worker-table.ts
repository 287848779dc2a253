import { buildLabel } from '../../model/build-label.ts';
import type { WorkerActivityView } from '../../model/views/workers/worker-use.ts';
import type { WorkerView } from '../../model/views/workers/worker.ts';
import { plural } from '../../text/plural.ts';
import { sizeInWords } from '../../text/sizes.ts';
import { progressInWords } from '../commands/workers/bring-online.ts';
import { plain, table } from './output.ts';

type Worker = WorkerView & { activity?: Omit<WorkerActivityView, 'name'> };

/** The columns of load, disk and busy time are there only if the workers come with their `activity`. */
export function workerTable(workers: Worker[]): string {
  const hasActivity = workers.some(({ activity }) => activity);
  const rows = workers.map((worker) => [
    worker.name,
    plain(worker.address),
    stateOf(worker),
    plain(worker.labels.join(', ')),
    ...(hasActivity ? activityOf(worker) : []),
    plain(remarkOn(worker)),
  ]);
  const headings = [
    'worker',
    'address',
    'state',
    'labels',
    ...(hasActivity ? ['load', 'free disk', 'busy'] : []),
    '',
  ];
  return table(headings, rows, 'There are no workers.');
}

function stateOf({ state, onDemand, hold, missingSince, lowDisk }: Worker): string {
  const instances = onDemand && `${onDemand.instances.length} of ${onDemand.maxInstances}`;
  return [state, instances, hold, missingSince && 'missing', lowDisk && 'low on disk']
    .filter(Boolean)
    .join(', ');
}

function activityOf({ host, activity }: Worker): string[] {
  const { load = null, disk } = activity?.vitals ?? {};
  const { share = 0, builds = 0 } = activity?.busy ?? {};
  return [
    load !== null && host ? `${load.toFixed(1)} of ${plural(host.cpus, 'CPU')}` : '',
    disk ? sizeInWords(disk.free) : '',
    builds > 0
      ? `${share < 0.01 ? '<1' : Math.round(100 * share)}%, ${plural(builds, 'build')}`
      : 'no builds',
  ];
}

function remarkOn({ progress, error, lowDisk, onDemand, running }: Worker): string {
  const obstacle = (progress && progressInWords(progress)) ?? error ?? lowDisk ?? onDemand?.failure;
  return [running.map(buildLabel).join(', '), obstacle].filter(Boolean).join('; ');
}
