import type { ReactNode } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { formatBytes } from '../format/text.ts';

/** The progress of uploading Node to a worker that has none. */
export function TransferProgress({ progress }: Pick<WorkerView, 'progress'>): ReactNode {
  if (!progress) return null;
  const { what, done, total } = progress;
  return (
    <div className="mt-1 flex max-w-80 flex-col gap-1 text-sm text-muted">
      <p className="tabular-nums">
        {what}: {formatBytes(done)}
        {total !== null && ` of ${formatBytes(total)}`}
      </p>
      {total !== null && (
        <div
          role="progressbar"
          aria-label={what}
          aria-valuemax={total}
          aria-valuenow={done}
          className="h-1 overflow-hidden rounded-full bg-line"
        >
          <div style={{ width: `${(100 * done) / total}%` }} className="h-full bg-link" />
        </div>
      )}
    </div>
  );
}
