import { useMutation } from '@tanstack/react-query';
import { Trash } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Place } from '../../main/model/views/farm/config.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { ConfirmDialog } from '../commands/confirm-dialog.tsx';
import { entryLabel, entryPath } from '../configure/paths.ts';
import { plural } from '../format/text.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { TextLink } from '../ui/links.tsx';
import { showFailure } from '../ui/toasts.tsx';

const NAMED_BUILDERS = 5;

/** Checks what uses the worker first, so that the user is never asked to confirm a removal that would fail. */
export function RemoveWorkerButton({ worker }: { worker: WorkerView }): ReactNode {
  const { name } = worker;
  const uses = useMutation({
    mutationFn: () => call('GET /workers/:name/uses', { params: { name } }),
    onError: showFailure,
  });
  return (
    <>
      <Button
        variant="quiet"
        icon={Trash}
        label={`Remove ${name}`}
        busy={uses.isPending}
        onClick={() => uses.mutate()}
      />
      {uses.data &&
        (uses.data.namedBy.length > 0 ? (
          <InUse name={name} namedBy={uses.data.namedBy} onClose={uses.reset} />
        ) : (
          <ConfirmRemoval worker={worker} onlyWorkerOf={uses.data.onlyWorkerOf} onClose={uses.reset} />
        ))}
    </>
  );
}

function InUse({
  name,
  namedBy,
  onClose,
}: {
  name: string;
  namedBy: Place[];
  onClose: () => void;
}): ReactNode {
  return (
    <Dialog title={`${name} is in use`} onClose={onClose}>
      <div className="flex flex-col gap-3">
        <p className="text-muted">Take it out of these entries first, or pause it instead.</p>
        <ul aria-label="Used by" className="max-h-60 overflow-y-auto rounded-lg border px-2.5 py-1 leading-6">
          {namedBy.map((place) => (
            <li key={entryLabel(place)} className="break-words">
              <TextLink href={entryPath(place)}>{entryLabel(place)}</TextLink>
            </li>
          ))}
        </ul>
        <ButtonRow>
          <Button autoFocus onClick={onClose}>
            Close
          </Button>
        </ButtonRow>
      </div>
    </Dialog>
  );
}

interface ConfirmRemovalProps {
  worker: WorkerView;
  onlyWorkerOf: string[];
  onClose: () => void;
}

function ConfirmRemoval({
  worker: { name, running },
  onlyWorkerOf,
  onClose,
}: ConfirmRemovalProps): ReactNode {
  const more = onlyWorkerOf.length - NAMED_BUILDERS;
  return (
    <ConfirmDialog
      question={`Remove ${name}?`}
      confirm="Remove"
      run={() => call('DELETE /workers/:name', { params: { name } })}
      onClose={onClose}
    >
      <p className="text-muted">
        It is taken out of farm.yaml. Its past builds, and its files on the machine, are kept.
        {running.length > 0 && ` It first finishes ${plural(running.length, 'running build')}.`}
      </p>
      {onlyWorkerOf.length > 0 && (
        <p data-tone="caution" className="break-words text-tone">
          No other worker can run {onlyWorkerOf.slice(0, NAMED_BUILDERS).join(', ')}
          {more > 0 && ` and ${more} more`}.
        </p>
      )}
    </ConfirmDialog>
  );
}
