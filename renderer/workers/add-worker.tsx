import { useMutation } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { useList } from '../api/queries.ts';
import { newEntryPath } from '../configure/paths.ts';
import { plural } from '../format/text.ts';
import { Button, type ButtonProps } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';
import { TextLink } from '../ui/links.tsx';
import { ErrorText } from '../ui/text.tsx';
import { ConnectionProgress } from './connection-progress.tsx';
import { AddInboundWorker } from './invitation.tsx';
import { useSshHosts } from './queries.ts';

export function AddWorkerButton({ variant }: Pick<ButtonProps, 'variant'>): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button variant={variant} icon={Plus} onClick={() => setOpen(true)}>
        Add worker
      </Button>
      {open && <AddWorkerDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function addWorker(field: FieldReader): Promise<WorkerView> {
  const port = field('port');
  return call('POST /workers', {
    body: {
      host: field('host') ?? '',
      name: field('name'),
      user: field('user'),
      port: port === undefined ? undefined : Number(port),
      identityFile: field('identityFile'),
      baseDir: field('baseDir'),
      labels: field('labels')
        ?.split(/[\s,]+/)
        .filter(Boolean),
    },
  });
}

function AddWorkerDialog({ onClose }: { onClose: () => void }): ReactNode {
  const add = useMutation({ mutationFn: addWorker });
  const [typed, setTyped] = useState<FieldReader>();
  const live = useList('workers').data?.find(({ name }) => name === add.data?.name);
  const undo = useMutation({
    mutationFn: (name: string) => call('DELETE /workers/:name', { params: { name } }),
    onSuccess: () => {
      setTyped(() => add.variables);
      add.reset();
    },
  });
  const [isInbound, setInbound] = useState(false);
  const worker = live ?? add.data;

  return (
    <Dialog title="Add worker" onClose={onClose}>
      {isInbound ? (
        <AddInboundWorker onClose={onClose} />
      ) : worker ? (
        <ConnectionProgress
          worker={worker}
          onClose={onClose}
          correction={
            <div className="flex items-center justify-between gap-3 border-t pt-2.5 text-sm text-muted">
              {undo.error ? (
                <ErrorText>{undo.error.message}</ErrorText>
              ) : (
                'It stays in farm.yaml, and the master keeps trying.'
              )}
              <Button busy={undo.isPending} onClick={() => undo.mutate(worker.name)}>
                Undo and edit
              </Button>
            </div>
          }
        />
      ) : (
        <Form
          submit="Connect"
          busy={add.isPending}
          error={add.error?.message}
          onSubmit={add.mutate}
          onCancel={onClose}
        >
          <HostFields typed={typed} />
          <div className="flex items-center justify-between gap-3 rounded-lg border bg-sunken py-1.5 pr-1.5 pl-2.5 text-sm text-muted">
            Is the machine out of reach, as behind NAT?
            <Button onClick={() => setInbound(true)}>Let it dial in</Button>
          </div>
          <p className="text-sm text-muted">
            Slurm, Kubernetes, Docker and EC2 are in{' '}
            <TextLink href={newEntryPath('workers')}>the full form</TextLink>.
          </p>
        </Form>
      )}
    </Dialog>
  );
}

/** The fields of an SSH worker. `typed` restores their values after a failed worker was removed again. */
function HostFields({ typed }: { typed: FieldReader | undefined }): ReactNode {
  const aliases = useSshHosts().data?.items ?? [];
  const named = (name: string): { name: string; defaultValue?: string } => ({
    name,
    defaultValue: typed?.(name),
  });
  return (
    <>
      <Field
        {...named('host')}
        label="Host"
        required
        autoFocus
        placeholder="user@build.example.org"
        suggestions={aliases.length > 0 ? aliases : undefined}
        hint={
          aliases.length > 0
            ? `Type a name or user@host, or press ↓ to pick from ${plural(aliases.length, 'host')} in ~/.ssh/config.`
            : 'A host name or user@host. Your SSH agent and keys sign in, or else a password.'
        }
      />
      <details open={typed !== undefined}>
        <summary className="w-fit cursor-pointer text-sm leading-6 font-medium text-muted hover:text-ink">
          More options
        </summary>
        <div className="mt-2 grid grid-cols-3 gap-3">
          <Field {...named('name')} label="Name" placeholder="From the host" />
          <Field {...named('user')} label="User" />
          <Field {...named('port')} label="Port" type="number" min={1} max={65535} placeholder="22" />
        </div>
        <div className="mt-3 grid grid-cols-2 gap-3">
          <Field {...named('identityFile')} label="Identity file" placeholder="~/.ssh/id_ed25519" />
          <Field {...named('baseDir')} label="Base folder" placeholder="Where its builds run" />
        </div>
        <div className="mt-3">
          <Field
            {...named('labels')}
            label="Labels"
            placeholder="gpu, staging"
            hint="What builders can require of it. Its system and processor are added for you."
          />
        </div>
      </details>
    </>
  );
}
