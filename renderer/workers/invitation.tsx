import { useMutation } from '@tanstack/react-query';
import { Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { InvitationView } from '../../main/model/views/workers/invitation.ts';
import { call } from '../api/http.ts';
import { useList } from '../api/queries.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { copy } from '../ui/clipboard.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, Form } from '../ui/form.tsx';
import { ErrorText } from '../ui/text.tsx';
import { PutToUse } from './put-to-use.tsx';
import { WorkerState } from './worker-state.tsx';

function invite(worker: string, renew: boolean): Promise<InvitationView> {
  return call('POST /workers/:name/invitation', { params: { name: worker }, body: { renew } });
}

/** Shows the command with which an inbound worker dials in. */
export function InviteButton({ name }: { name: string }): ReactNode {
  const ask = useMutation({ mutationFn: () => invite(name, false) });
  return (
    <>
      <Button label={`Invite ${name}`} busy={ask.isPending} onClick={() => ask.mutate()}>
        Invite…
      </Button>
      {(ask.data ?? ask.error) && (
        <Dialog title={`Invite ${name}`} onClose={ask.reset}>
          {ask.data && <Invitation first={ask.data} onClose={ask.reset} />}
          {ask.error && <ErrorText>{ask.error.message}</ErrorText>}
        </Dialog>
      )}
    </>
  );
}

/** Adds an inbound worker, and goes on to its command. */
export function AddInboundWorker({ onClose }: { onClose: () => void }): ReactNode {
  const add = useMutation({
    mutationFn: (name?: string) => call('POST /inbound-workers', { body: { name: name ?? '' } }),
  });
  if (add.data) return <Invitation first={add.data} onClose={onClose} />;
  return (
    <Form
      submit="Add"
      busy={add.isPending}
      error={add.error?.message}
      onSubmit={(field) => add.mutate(field('name'))}
      onCancel={onClose}
    >
      <Field
        name="name"
        label="Name"
        required
        autoFocus
        placeholder="laptop"
        hint="For a machine behind NAT or a firewall. You then run one command on it, and it dials in to this farm."
      />
    </Form>
  );
}

function Invitation({ first, onClose }: { first: InvitationView; onClose: () => void }): ReactNode {
  const [{ worker: name, command, warning }, setInvitation] = useState(first);
  const [isRenewing, setRenewing] = useState(false);
  const renew = useMutation({
    mutationFn: () => invite(name, true),
    onSuccess: (renewed) => {
      setInvitation(renewed);
      setRenewing(false);
    },
  });
  const worker = useList('workers').data?.find((each) => each.name === name);

  if (isRenewing) {
    return (
      <Form
        submit="Make a new token"
        busy={renew.isPending}
        error={renew.error?.message}
        onSubmit={() => renew.mutate()}
        onCancel={() => setRenewing(false)}
      >
        <p className="text-muted">The old token stops working, and a machine that uses it is disconnected.</p>
      </Form>
    );
  }
  return (
    <div className="flex flex-col gap-3">
      <p className="text-muted">
        Install Headrace on that machine, and keep this running there. Whoever has the token can take this
        worker’s builds.
      </p>
      <pre className="rounded-md border bg-sunken px-3 py-2.5 text-sm break-words whitespace-pre-wrap select-all">
        {command}
      </pre>
      {warning && (
        <p data-tone="caution" className="text-sm text-tone">
          {warning}
        </p>
      )}
      <div role="status">{worker && <WorkerState worker={worker} />}</div>
      {worker && <PutToUse worker={worker} />}
      <div className="flex items-center justify-between">
        <Button onClick={() => setRenewing(true)}>New token…</Button>
        <ButtonRow>
          <Button onClick={onClose}>{worker?.state === 'online' ? 'Done' : 'Close'}</Button>
          <Button autoFocus variant="primary" icon={Copy} onClick={() => void copy('the command', command)}>
            Copy
          </Button>
        </ButtonRow>
      </div>
    </div>
  );
}
