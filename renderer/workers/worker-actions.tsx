import { Trash, Unplug } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { WorkerView } from '../../main/model/views/worker.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { PauseButton } from '../commands/pause-button.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { useMay } from '../users/me.tsx';
import { ConnectionProgress } from './connection-progress.tsx';
import { InviteButton } from './invitation.tsx';

export function WorkerActions({ worker }: { worker: WorkerView }): ReactNode {
  const { name, type, state, hold, asksFor } = worker;
  const params = { name };
  const [isAnswering, setAnswering] = useState(false);
  // An on-demand worker has nothing to connect to once its question is answered.
  if (isAnswering && state === 'standby') setAnswering(false);
  if (!useMay()('admin')) return null;

  return (
    <ButtonRow>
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
      <ConfirmButton
        variant="quiet"
        icon={Trash}
        label={`Remove ${name}`}
        question={`Remove ${name}?`}
        consequence="It is taken out of farm.yaml. Its past builds, and its files on the machine, are kept."
        confirm="Remove"
        run={() => call('DELETE /workers/:name', { params })}
      />
      {isAnswering && (
        <Dialog title={`Connect ${name}`} onClose={() => setAnswering(false)}>
          <ConnectionProgress worker={worker} onClose={() => setAnswering(false)} />
        </Dialog>
      )}
    </ButtonRow>
  );
}
