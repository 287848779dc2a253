import type { ReactNode } from 'react';
import type { ImportedFarm, ImportNote } from '../../main/model/views/farm/buildbot.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { Code } from '../ui/text.tsx';

const GROUPS: { kind: ImportNote['kind']; title: string; tone: Tone }[] = [
  { kind: 'error', title: 'Errors to fix', tone: 'bad' },
  { kind: 'todo', title: 'Not carried over', tone: 'caution' },
  { kind: 'note', title: 'Different, or not needed', tone: 'neutral' },
];

const SECRET_STATES = { stored: 'Stored', 'not stored': 'Needs a value', taken: 'Keeps its earlier value' };

interface NoteListProps {
  farm: ImportedFarm;
  chosen: ImportNote | undefined;
  onChoose: (note: ImportNote) => void;
}

export function NoteList({ farm: { notes, secrets, addedTo }, chosen, onChoose }: NoteListProps): ReactNode {
  return (
    <div className="flex w-72 shrink-0 flex-col gap-4 overflow-y-auto border-r p-2 pt-3 wide:w-88">
      {notes.every(({ kind }) => kind === 'note') && (
        <p className="px-2 font-medium">Everything was carried over.</p>
      )}
      <Group title="To fit this farm" tone="caution">
        {(addedTo?.remarks ?? []).map((remark) => (
          <li key={remark} className="px-2 py-1.5 text-sm break-words">
            {remark}
          </li>
        ))}
      </Group>
      {GROUPS.map(({ kind, ...group }) => (
        <Group key={kind} {...group}>
          {notes
            .filter((note) => note.kind === kind)
            .map((note, index) => (
              <li key={index}>
                <button
                  type="button"
                  aria-current={note === chosen}
                  className="w-full cursor-pointer rounded-md px-2 py-1.5 text-left text-sm break-words hover:bg-hover aria-[current=true]:bg-hover"
                  onClick={() => onChoose(note)}
                >
                  <span className="block font-mono text-xs text-muted">
                    {note.file}:{note.line}
                  </span>
                  {note.message}
                </button>
              </li>
            ))}
        </Group>
      ))}
      <Group title="Secrets" tone="neutral">
        {secrets.map(({ name, state }) => (
          <li key={name} className="flex items-center justify-between gap-2 px-2 py-1">
            <Code>{name}</Code>
            <Badge tone={state === 'stored' ? 'good' : 'caution'}>{SECRET_STATES[state]}</Badge>
          </li>
        ))}
      </Group>
    </div>
  );
}

function Group({ title, tone, children }: { title: string; tone: Tone; children: ReactNode[] }): ReactNode {
  if (children.length === 0) return null;
  return (
    <section aria-label={title}>
      <h2 className="mb-1 flex items-center gap-2 px-2 font-semibold">
        {title} <Badge tone={tone}>{children.length}</Badge>
      </h2>
      <ul>{children}</ul>
    </section>
  );
}
