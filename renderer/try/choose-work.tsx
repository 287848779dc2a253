import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { FileDiff, Folder, FolderOpen } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildsetView } from '../../main/model/views/builds/build.ts';
import { BASE } from '../api/base.ts';
import { buildPath, buildsetPath } from '../api/paths.ts';
import { useTryHistory } from '../api/queries.ts';
import { Button } from '../ui/button.tsx';
import { Field } from '../ui/form.tsx';
import { Screen } from '../ui/screen.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Code, ErrorText, Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useMe } from '../users/me.tsx';
import { folderWork, patchWork, type Work } from './work.ts';

interface ChooseProps {
  onChoose: (work: Work) => void;
}

interface FolderProps extends ChooseProps {
  /** A folder that cannot be tried. It stays in the field, to be corrected. */
  rejected?: { folder: string; message: string };
}

const ROW = 'flex h-8 w-full cursor-pointer items-center gap-2 rounded-md px-2 text-left hover:bg-hover';

export function ChooseWork({ onChoose, rejected }: FolderProps): ReactNode {
  const { folders = [], recent = [], runs = [] } = useTryHistory().data ?? {};
  const me = useMe().data;
  return (
    <Screen title="Try" summary="Build your work on the farm before you commit or push it">
      <div className="mx-auto flex w-full max-w-2xl flex-col gap-6 p-5">
        <div className="flex flex-col gap-2">
          {me?.role === 'admin' ? (
            <FolderForm onChoose={onChoose} rejected={rejected} />
          ) : (
            <p className="text-muted">
              To try a working folder, run{' '}
              <Code>{`headrace try --master ${window.location.origin}${BASE} --username ${me?.name ?? ''}`}</Code>{' '}
              in it.
            </p>
          )}
          {rejected && (
            <div role="alert">
              <ErrorText>{rejected.message}</ErrorText>
            </div>
          )}
          {folders.map((folder) => (
            <button key={folder} type="button" className={ROW} onClick={() => onChoose(folderWork(folder))}>
              <Folder size={14} className="text-muted" />
              <Line text={folder} />
            </button>
          ))}
        </div>
        <PatchDrop onChoose={onChoose} />
        <Recent title="Recent tries" sets={recent} />
        <Recent title="Recent runs" sets={runs} />
      </div>
    </Screen>
  );
}

function FolderForm({ onChoose, rejected }: FolderProps): ReactNode {
  const desktop = window.headrace;
  const choose = (folder: unknown): void => {
    if (typeof folder === 'string' && folder.trim()) onChoose(folderWork(folder.trim()));
  };
  return (
    <form
      className="grid grid-flow-col grid-cols-[1fr] items-end gap-2 [&>button]:h-8.5"
      onSubmit={(event) => {
        event.preventDefault();
        choose(new FormData(event.currentTarget).get('folder'));
      }}
    >
      <Field
        name="folder"
        label="Working folder"
        placeholder="~/code/widget"
        defaultValue={rejected?.folder}
        autoFocus={rejected !== undefined}
        required
      />
      {desktop && (
        <Button icon={FolderOpen} onClick={() => void desktop.chooseFolder().then(choose)}>
          Browse
        </Button>
      )}
      <Button type="submit" variant="primary">
        Show changes
      </Button>
    </form>
  );
}

function PatchDrop({ onChoose }: ChooseProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setIsOver] = useState(false);
  const read = useMutation({ mutationFn: patchWork, onSuccess: onChoose });
  const take = (files: FileList | null): void => {
    if (files?.[0]) read.mutate(files[0]);
  };
  return (
    <section
      aria-label="Patch"
      className={clsx(
        'flex flex-col items-center gap-2 rounded-lg border border-dashed border-line-strong p-6',
        isOver && 'bg-hover',
      )}
      onDragOver={(event) => {
        event.preventDefault();
        setIsOver(true);
      }}
      onDragLeave={() => setIsOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setIsOver(false);
        take(event.dataTransfer.files);
      }}
    >
      <FileDiff size={18} className="text-muted" />
      <p className="text-muted">Or drop a patch here</p>
      <Button busy={read.isPending} onClick={() => input.current?.click()}>
        Choose a patch
      </Button>
      <input ref={input} type="file" hidden onChange={(event) => take(event.currentTarget.files)} />
      <div role="alert">{read.error && <ErrorText>{read.error.message}</ErrorText>}</div>
    </section>
  );
}

function Recent({ title, sets }: { title: string; sets: BuildsetView[] }): ReactNode {
  if (sets.length === 0) return null;
  return (
    <section aria-label={title}>
      <h2 className="mb-1 text-sm font-medium">{title}</h2>
      {sets.map(({ id, run, reason, result, builds, plan, submittedAt }) => (
        <Link
          key={id}
          href={run && builds[0] ? buildPath(builds[0]) : buildsetPath(id)}
          aria-label={`${run ? reason : `Try ${id}`}, ${result ?? 'running'}`}
          className={ROW}
        >
          <StatusIcon status={result ?? 'running'} />
          {run ? (
            <Line text={reason} className="flex-1 font-mono text-sm" />
          ) : (
            <>
              <Line text={reason} className="max-w-1/2 shrink-0" />
              <Line
                text={plan.map(({ builder }) => builder).join(', ')}
                className="flex-1 text-sm text-muted"
              />
            </>
          )}
          <span className="text-sm text-muted">
            <RelativeTime time={submittedAt} />
          </span>
        </Link>
      ))}
    </section>
  );
}
