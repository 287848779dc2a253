import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { plural } from '../format/text.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { ErrorText } from '../ui/text.tsx';
import { PutToUse } from './put-to-use.tsx';
import { SignInForm } from './sign-in-form.tsx';
import { stagesOf } from './stages.ts';
import { TransferProgress } from './transfer-progress.tsx';

interface ConnectionProgressProps {
  worker: WorkerView;
  onClose: () => void;
  /** A control for correcting the worker's settings, shown when it cannot connect. */
  correction?: ReactNode;
}

/** Follows a worker on its way online, and asks for what it needs. */
export function ConnectionProgress({ worker, onClose, correction }: ConnectionProgressProps): ReactNode {
  const { name, address, state, hostKey, error, asksFor } = worker;
  const params = { name };
  const command = useMutation({
    mutationFn: () =>
      hostKey
        ? call('POST /workers/:name/trust', { params, body: { fingerprint: hostKey.fingerprint } })
        : call('POST /workers/:name/reconnect', { params }),
  });

  return (
    <div className="flex flex-col gap-4">
      <div role="status" className="flex flex-col gap-2 rounded-lg border bg-sunken p-3.5 break-words">
        <p className="font-medium">{state === 'online' ? `${name} is online` : `Connecting to ${address}`}</p>
        <ol
          aria-label="Stages"
          className={state === 'online' ? 'flex flex-wrap gap-x-4 gap-y-1' : 'flex flex-col gap-1.5'}
        >
          {stagesOf(worker).map(({ title, status, isCurrent }) => (
            <li key={title} aria-current={isCurrent && 'step'} className="flex gap-2">
              <span className="mt-0.75">
                <StatusIcon status={status} />
              </span>
              <div className="flex min-w-0 flex-1 flex-col gap-1">
                <p className={clsx(status === 'pending' && 'text-muted')}>
                  {title}
                  <span className="sr-only">: {status}</span>
                </p>
                {isCurrent && <ConnectionError worker={worker} />}
                {isCurrent && <TransferProgress progress={worker.progress} />}
              </div>
            </li>
          ))}
        </ol>
        <HostSummary worker={worker} />
        {command.error && <ErrorText>{command.error.message}</ErrorText>}
        {error && !hostKey && correction}
      </div>
      {state === 'online' && <PutToUse worker={worker} />}
      {asksFor ? (
        <SignInForm worker={worker} asksFor={asksFor} onCancel={onClose} />
      ) : (
        <ButtonRow>
          {/* This button takes the focus, not "Trust", so that a stray Enter trusts nothing. */}
          <Button autoFocus variant={state === 'online' ? 'primary' : 'secondary'} onClick={onClose}>
            {state === 'online' ? 'Done' : 'Close'}
          </Button>
          {error && (
            <Button
              variant="primary"
              busy={command.isPending || state === 'connecting'}
              onClick={() => command.mutate()}
            >
              {hostKey ? 'Trust and connect' : 'Retry'}
            </Button>
          )}
        </ButtonRow>
      )}
    </div>
  );
}

function ConnectionError({ worker: { hostKey, error } }: { worker: WorkerView }): ReactNode {
  if (!hostKey) return error && <p className="text-sm whitespace-pre-wrap text-muted">{error}</p>;
  return (
    <>
      <p className="text-sm text-muted">
        {hostKey.host} is not a known host. Trust it only if this is the fingerprint of its {hostKey.type}{' '}
        key:
      </p>
      <code className="rounded-md border bg-surface px-2 py-1.5 text-xs break-all select-all">
        {hostKey.fingerprint}
      </code>
    </>
  );
}

function HostSummary({ worker: { host } }: { worker: WorkerView }): ReactNode {
  if (!host) return null;
  return (
    <p className="text-muted">
      {`${host.os} ${host.arch}, ${plural(host.cpus, 'CPU')}, Node ${host.nodeVersion}.`}
    </p>
  );
}
