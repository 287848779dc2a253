import { Pencil, Unplug } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { PauseButton } from '../commands/pause-button.tsx';
import { entryPath } from '../configure/paths.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { navigate } from '../ui/navigate.ts';
import { useMay } from '../users/me.tsx';
import { ConnectionProgress } from './connection-progress.tsx';
import { InviteButton } from './invitation.tsx';
import { RemoveWorkerButton } from './remove-worker.tsx';

export function WorkerActions({ worker }: { worker: WorkerView }): ReactNode {
  const { name, type, state, hold, asksFor } = worker;
  const params = { name };
  const [isAnswering, setAnswering] = useState(false);
  // An on-demand worker has nothing to connect to once its question is answered.
  if (isAnswering && state === 'standby') setAnswering(false);
  if (!useMay()('admin')) return null;

  return (
    <div className="flex shrink-0 flex-wrap items-center justify-end gap-1.5">
      {state === 'untrusted' && (
        <Button label={`Trust ${name}`} onClick={() => setAnswering(true)}>
          Trust…
        </Button>
      )}
      {asksFor && (
        <Button label={`Sign in to ${name}`} onClick={() => setAnswering(true)}>
          Sign in…
        </Button>
      )}
      {type === 'inbound' && <InviteButton name={name} />}
      {state === 'offline' && type !== 'inbound' && !asksFor && hold !== 'drained' && (
        <CommandButton run={() => call('POST /workers/:name/reconnect', { params })} label={`Retry ${name}`}>
          Retry
        </CommandButton>
      )}
      <ButtonRow>
        <PauseButton
          run={(verb) => call(`POST /workers/:name/${verb}`, { params })}
          name={name}
          paused={hold !== null}
          compact
        />
        {hold !== 'drained' && (
          <CommandButton
            run={() => call('POST /workers/:name/drain', { params })}
            variant="quiet"
            icon={Unplug}
            label={`Drain ${name}`}
          />
        )}
        <Button
          variant="quiet"
          icon={Pencil}
          label={`Edit ${name}`}
          onClick={() => navigate(entryPath({ section: 'workers', name }))}
        />
        <RemoveWorkerButton worker={worker} />
      </ButtonRow>
      {isAnswering && (
        <Dialog title={`Connect ${name}`} onClose={() => setAnswering(false)}>
          <ConnectionProgress worker={worker} onClose={() => setAnswering(false)} />
        </Dialog>
      )}
    </div>
  );
}
