import { useMutation } from '@tanstack/react-query';
import { FolderOpen, TriangleAlert } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import type { ImportedFarm, ImportRequest } from '../../main/model/views/farm/buildbot.ts';
import { call } from '../api/http.ts';
import { useDraft } from '../configure/drafts.ts';
import { Input, Segments } from '../configure/form/inputs.tsx';
import { Button } from '../ui/button.tsx';
import { Form, Tick } from '../ui/form.tsx';
import { useHasEntries } from './use-has-entries.ts';

const BLANK: Required<ImportRequest> = {
  file: '',
  python: '',
  workers: 'inbound',
  storeSecrets: true,
  add: true,
};

const WORKER_HINTS: Record<ImportRequest['workers'], string> = {
  inbound: 'Each waits until its machine dials in, as with Buildbot.',
  ssh: 'The master connects to each, and takes its name for the host.',
  local: 'Every build runs here, which suits a first trial.',
};

export function ImportForm({ onImported }: { onImported: (farm: ImportedFarm) => void }): ReactNode {
  const [request = BLANK, setRequest] = useDraft<typeof BLANK>('import request');
  const change = (part: Partial<typeof BLANK>): void => setRequest({ ...request, ...part });
  const [fileId, pythonId] = [useId(), useId()];
  const hasEntries = useHasEntries();
  const desktop = window.headrace;
  const importing = useMutation({
    mutationFn: () =>
      call('POST /config/import', {
        body: {
          ...request,
          add: hasEntries && request.add,
          python: request.python.trim() || undefined,
        },
      }),
    onSuccess: onImported,
  });

  return (
    <div className="m-auto w-full max-w-xl px-6 py-8">
      <h2 className="text-xl font-semibold tracking-tight">Where is your master.cfg?</h2>
      <p className="mt-1 mb-5 text-muted">
        You see the new farm.yaml, and what could not be carried over, before you save it.
      </p>
      <Form
        submit="Run and import"
        busy={importing.isPending}
        error={importing.error?.message}
        onSubmit={() => importing.mutate()}
      >
        <Row
          label="File or folder"
          id={fileId}
          hint="On the master’s machine. Buildbot need not be installed."
        >
          <Input
            id={fileId}
            required
            autoFocus
            placeholder="~/buildbot/master.cfg"
            value={request.file}
            onChange={(file) => change({ file })}
          />
          {desktop && (
            <Button
              icon={FolderOpen}
              onClick={() => void desktop.chooseFolder().then((file) => file && change({ file }))}
            >
              Choose folder
            </Button>
          )}
        </Row>
        <Row
          label="Python"
          id={pythonId}
          hint="If the file needs other packages, give the one that runs your Buildbot."
        >
          <Input
            id={pythonId}
            placeholder="python3"
            value={request.python}
            onChange={(python) => change({ python })}
          />
        </Row>
        <Row label="Workers" hint={WORKER_HINTS[request.workers]}>
          <Segments
            label="Workers"
            options={{ inbound: 'Dial in', ssh: 'SSH hosts', local: 'This machine' }}
            value={request.workers}
            onChange={(workers) => change({ workers })}
          />
        </Row>
        {hasEntries && (
          <Row
            label="This farm"
            hint={
              request.add
                ? 'Its own entries and settings stay as they are.'
                : 'You are told what would go before you save.'
            }
          >
            <Segments
              label="This farm"
              options={{ add: 'Add to it', replace: 'Replace it' }}
              value={request.add ? 'add' : 'replace'}
              onChange={(way) => change({ add: way === 'add' })}
            />
          </Row>
        )}
        <Tick
          label="Store its passwords as secrets"
          hint="They never appear in farm.yaml."
          checked={request.storeSecrets}
          onChange={({ target }) => change({ storeSecrets: target.checked })}
        />
        <p
          data-tone="caution"
          className="flex gap-2.5 rounded-lg border border-tone-line bg-tone-soft px-3 py-2.5"
        >
          <TriangleAlert size={15} className="mt-0.5 shrink-0 text-tone" />
          <span>
            <strong className="font-semibold text-tone">The file will be run.</strong> It is a Python program,
            and gets the master’s rights. Import only one that you trust.
          </span>
        </p>
      </Form>
    </div>
  );
}

function Row({
  label,
  id,
  hint,
  children,
}: {
  label: string;
  id?: string;
  hint: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="flex flex-col gap-1">
      <label htmlFor={id} className="text-sm font-medium">
        {label}
      </label>
      <div className="flex gap-2 [&>button]:h-8.5">{children}</div>
      <p className="text-sm text-muted">{hint}</p>
    </div>
  );
}
