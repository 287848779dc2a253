import { buildLabel } from '../../model/build-label.ts';
import type { WorkerView } from '../../model/views/worker.ts';
import { progressInWords } from '../commands/workers/bring-online.ts';
import { plain, table } from './output.ts';

export function workerTable(workers: WorkerView[]): string {
  const rows = workers.map(
    ({ name, address, labels, state, hold, lowDisk, missingSince, running, error, progress, onDemand }) => [
      name,
      plain(address),
      [
        state,
        onDemand && `${onDemand.instances.length} of ${onDemand.maxInstances}`,
        hold,
        missingSince && 'missing',
        lowDisk && 'low on disk',
      ]
        .filter(Boolean)
        .join(', '),
      plain(labels.join(', ')),
      plain(
        (progress && progressInWords(progress)) ??
          error ??
          lowDisk ??
          onDemand?.failure ??
          running.map(buildLabel).join(', '),
      ),
    ],
  );
  return table(['worker', 'address', 'state', 'labels', ''], rows, 'There are no workers.');
}
