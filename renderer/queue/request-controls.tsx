import { ArrowUpToLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RequestView } from '../../main/model/views/starting/queue.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { StatusIcon } from '../ui/status.tsx';

export function WaitReasons({ request: { waitsFor } }: { request: RequestView }): ReactNode {
  if (waitsFor.length === 0) return <span className="text-muted">About to start</span>;
  return (
    <ul>
      {waitsFor.map((reason) => (
        <li key={reason} className="flex gap-1.5">
          <span className="mt-1">
            <StatusIcon status="waiting" size={12} />
          </span>
          <span className="min-w-0 break-words">{reason}</span>
        </li>
      ))}
    </ul>
  );
}

export function MoveButton({ request: { id, builder } }: { request: RequestView }): ReactNode {
  return (
    <CommandButton
      needs="force"
      variant="quiet"
      icon={ArrowUpToLine}
      run={() => call('POST /queue/:id/priority', { params: { id }, body: { priority: 'first' } })}
      label={`Move request ${id} for ${builder} to the front`}
    />
  );
}

export function CancelButton({
  request: { id, builder },
}: {
  request: Pick<RequestView, 'id' | 'builder'>;
}): ReactNode {
  return (
    <CommandButton
      needs="force"
      run={() => call('POST /queue/:id/cancel', { params: { id } })}
      label={`Cancel request ${id} for ${builder}`}
    >
      Cancel
    </CommandButton>
  );
}
