import { clsx } from 'clsx';
import { History, Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ConfigText, ConfigVersion } from '../../../main/model/views/farm/config.ts';
import { call } from '../../api/http.ts';
import { ConfirmButton } from '../../commands/confirm-button.tsx';
import { Loaded } from '../../ui/loaded.tsx';
import { Placeholder } from '../../ui/placeholder.tsx';
import { Line } from '../../ui/text.tsx';
import { RelativeTime } from '../../ui/time.tsx';
import { Segments } from '../form/inputs.tsx';
import { Frame } from '../frame.tsx';
import { useConfigText, useVersions, useVersionText } from '../queries.ts';
import { Comparison } from './lazy-views.ts';

const VIEWS = { made: 'What it changed', restore: 'What restoring changes' };

export function HistoryScreen(): ReactNode {
  const versions = useVersions();
  const file = useConfigText();
  return (
    <Frame title="History">
      <Loaded
        query={versions}
        empty={
          <Placeholder icon={History} title="No versions yet">
            Each save of farm.yaml is kept here, wherever it is made.
          </Placeholder>
        }
      >
        {(all) => <Loaded query={file}>{(present) => <Versions versions={all} file={present} />}</Loaded>}
      </Loaded>
    </Frame>
  );
}

function Versions({ versions, file }: { versions: ConfigVersion[]; file: ConfigText }): ReactNode {
  const [chosenId, setChosenId] = useState<number>();
  const [view, setView] = useState<keyof typeof VIEWS>('made');
  const index = Math.max(
    versions.findIndex(({ id }) => id === chosenId),
    0,
  );
  const [chosen, earlier] = versions.slice(index);
  const text = useVersionText(chosen?.id);
  const textBefore = useVersionText((earlier ?? chosen)?.id);

  async function restore(): Promise<void> {
    await call('POST /config/versions/:id/restore', {
      params: { id: chosen?.id ?? 0 },
      body: { version: file.version },
    });
    setChosenId(undefined);
    setView('made');
  }

  return (
    <div className="flex min-h-0 flex-1 flex-col wide:flex-row">
      <ol
        aria-label="Versions"
        className="max-h-40 shrink-0 overflow-y-auto border-b p-2 wide:max-h-none wide:w-64 wide:border-r wide:border-b-0"
      >
        {versions.map(({ id, note, savedAt }) => (
          <li key={id}>
            <button
              type="button"
              aria-current={id === chosen?.id}
              className={clsx(
                'flex w-full cursor-pointer items-baseline justify-between gap-x-3 rounded-md px-2.5 py-1.5 text-left wide:flex-col',
                id === chosen?.id ? 'bg-hover' : 'hover:bg-sunken',
              )}
              onClick={() => setChosenId(id)}
            >
              <Line text={note} className="max-w-full font-medium" />
              <span className="shrink-0 text-sm text-muted">
                Version {id} · <RelativeTime time={savedAt} />
              </span>
            </button>
          </li>
        ))}
      </ol>
      <div className="flex min-h-0 min-w-0 flex-1 flex-col">
        <div className="flex h-11 shrink-0 items-center justify-between gap-2 border-b px-4">
          <Segments label="Comparison" options={VIEWS} value={view} onChange={setView} />
          {text.data?.text === file.text ? (
            <span className="text-sm text-muted">This is the present text</span>
          ) : (
            <ConfirmButton
              icon={Undo2}
              question={`Restore version ${chosen?.id ?? ''}?`}
              consequence="It replaces farm.yaml and is applied at once. What was renamed since gets its old name back. The present text stays in the history."
              confirm="Restore"
              run={restore}
            >
              Restore
            </ConfirmButton>
          )}
        </div>
        <Loaded query={text}>
          {({ text: after }) => (
            <Loaded query={textBefore}>
              {(made) => (
                <Comparison
                  before={view === 'restore' ? file.text : earlier ? made.text : ''}
                  after={after}
                />
              )}
            </Loaded>
          )}
        </Loaded>
      </div>
    </div>
  );
}
