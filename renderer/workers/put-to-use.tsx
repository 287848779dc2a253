import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Hammer, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { WorkerList } from '../../main/model/views/workers/worker-use.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { showSaved } from '../api/query-client.ts';
import { newEntryPath } from '../configure/paths.ts';
import { plural } from '../format/text.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { TextLink } from '../ui/links.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { ErrorText, Line } from '../ui/text.tsx';
import { useMay } from '../users/me.tsx';
import { usesQuery, useWorkerUses } from './queries.ts';

export function PutToUseButton({ worker }: { worker: WorkerView }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  if (!useMay()('admin')) return null;
  return (
    <>
      <Button icon={Hammer} onClick={() => setOpen(true)}>
        Put to use…
      </Button>
      {isOpen && (
        <Dialog title={`What ${worker.name} builds`} onClose={() => setOpen(false)}>
          <div className="flex flex-col gap-4">
            <PutToUse worker={worker} />
            <ButtonRow>
              <Button autoFocus onClick={() => setOpen(false)}>
                Done
              </Button>
            </ButtonRow>
          </div>
        </Dialog>
      )}
    </>
  );
}

/** WorkerLists the builders and pipelines that list their workers by name, and so do not take a new one by themselves. */
export function PutToUse({ worker: { name, builders } }: { worker: WorkerView }): ReactNode {
  const { data, error } = useWorkerUses(name);
  if (!data) return error && <ErrorText>{error.message}</ErrorText>;
  if (data.lists.length > 0) return <WorkerLists worker={name} lists={data.lists} />;
  return builders.length > 0 ? (
    <p className="text-muted">
      It already takes the builds of {plural(builders.length, 'builder')}, and no other names its workers.
    </p>
  ) : (
    <p className="text-muted">
      No builder can use it yet. <TextLink href={newEntryPath('builders')}>Add a builder</TextLink> that names
      it, or that requires one of its labels.
    </p>
  );
}

function WorkerLists({ worker, lists }: { worker: string; lists: WorkerList[] }): ReactNode {
  const client = useQueryClient();
  const add = useMutation({
    mutationFn: (chosen: WorkerList[]) => {
      const namesIn = (section: WorkerList['section']): string[] =>
        chosen.filter((list) => list.section === section).map(({ name }) => name);
      const body = { builders: namesIn('builders'), repositories: namesIn('repositories') };
      return call('POST /workers/:name/uses', { params: { name: worker }, body });
    },
    onSuccess: (uses) => showSaved(client, usesQuery(worker).queryKey, uses),
  });
  const open = lists.filter(({ workers, lacks }) => !workers.includes(worker) && lacks.length === 0);

  return (
    <section aria-label="Put it to use" className="flex flex-col gap-2">
      <div className="flex min-h-7 items-center justify-between gap-3">
        <h3 className="font-medium">Put it to use</h3>
        {open.length > 1 && (
          <Button busy={add.isPending} onClick={() => add.mutate(open)}>
            Add to all {open.length}
          </Button>
        )}
      </div>
      <ul
        tabIndex={0}
        aria-label="Builders and pipelines"
        className="max-h-[clamp(7rem,100dvh-30rem,16rem)] overflow-y-auto rounded-lg border"
      >
        {lists.map((list) => (
          <li
            key={`${list.section}/${list.name}`}
            className="flex items-center gap-3 px-2.5 py-1 not-last:border-b"
          >
            <div className="min-w-0 flex-1">
              <Line text={titleOf(list)} className="font-medium" />
              <Line text={`On ${list.workers.join(', ') || 'no worker'}`} className="text-sm text-muted" />
            </div>
            {list.lacks.length > 0 ? (
              <Line text={`Requires ${list.lacks.join(', ')}`} className="max-w-40 text-sm text-muted" />
            ) : open.includes(list) ? (
              <Button
                icon={Plus}
                label={`Add to ${titleOf(list)}`}
                busy={add.isPending && add.variables.includes(list)}
                onClick={() => add.mutate([list])}
              >
                Add
              </Button>
            ) : (
              <span className="flex items-center gap-1.5 text-sm text-muted">
                <StatusIcon status="success" />
                Added
              </span>
            )}
          </li>
        ))}
      </ul>
      {open.some(({ section }) => section === 'repositories') && (
        <p className="text-sm text-muted">Whoever can push to a pipeline can run commands on its workers.</p>
      )}
      <div role="alert" className="empty:hidden">
        {add.error && <ErrorText>{add.error.message}</ErrorText>}
      </div>
    </section>
  );
}

function titleOf({ section, name }: WorkerList): string {
  return section === 'builders' ? name : `${name}’s pipeline`;
}
