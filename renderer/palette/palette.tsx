import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Keys } from '../shortcuts/keys.tsx';
import { Dialog } from '../ui/dialog.tsx';
import type { Destination } from './destination.ts';
import { useEntries, type Openers } from './entries.tsx';
import type { Entry } from './entry.ts';
import { findEntries } from './find.ts';
import { useSearchResults } from './search-results.tsx';

interface PaletteProps extends Openers {
  screens: readonly Destination[];
  onClose: () => void;
}

function valueOf(group: string, { name, id = name }: Pick<Entry, 'id' | 'name'>): string {
  return `${group} ${id}`;
}

export function Palette({ screens, onClose, ...openers }: PaletteProps): ReactNode {
  const [typed, setTyped] = useState('');
  const search = useSearchResults(typed);
  // The master's answers come last, so that their arrival does not change what Enter would choose.
  const groups = [...findEntries(useEntries(screens, openers), typed), ...search.groups];
  const entries = groups.flatMap(([group, found]) =>
    found.map((entry) => ({ ...entry, value: valueOf(group, entry) })),
  );
  const [picked, pick] = useState('');
  const selected = entries.find(({ value }) => value === picked) ?? entries.find(({ busy }) => !busy);
  // The dialog gives the focus to cmdk's own root, which comes first and takes no text.
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  return (
    <Dialog title="Command palette" bare onClose={onClose}>
      <Command
        label="Go to or do"
        value={selected?.value ?? ''}
        onValueChange={pick}
        shouldFilter={false}
        vimBindings={false}
        loop
      >
        <div className="flex h-11 items-center gap-2.5 border-b px-4">
          <Search size={15} className="text-muted" />
          <Command.Input
            ref={input}
            value={typed}
            onValueChange={(text) => {
              setTyped(text);
              pick('');
            }}
            placeholder="Type a command, or find a builder, worker, branch or commit…"
            className="flex-1 outline-none placeholder:text-muted"
          />
        </div>
        <Command.List className="max-h-[min(24rem,60dvh)] scroll-py-2 overflow-y-auto px-2">
          {groups.map(([group, found]) => (
            <Command.Group
              key={group}
              value={group}
              heading={<div className="px-2 pt-2.5 pb-1 text-xs font-medium text-muted">{group}</div>}
              className="last:pb-2"
            >
              {found.map(({ name, id = name, hint, icon, shortcut, busy, run }) => (
                <Command.Item
                  key={id}
                  value={valueOf(group, { id, name })}
                  disabled={busy}
                  onSelect={() => {
                    // Until the dialog has closed, the rest of the page cannot take the focus.
                    flushSync(onClose);
                    run();
                  }}
                  className="flex h-8 cursor-pointer items-center gap-2.5 rounded-md px-2 text-muted aria-disabled:opacity-50 aria-selected:bg-hover"
                >
                  {icon}
                  <span title={name} className="truncate text-ink">
                    {name}
                  </span>
                  <span className="flex-1 truncate text-sm not-empty:min-w-28">{hint}</span>
                  {shortcut && <Keys shortcut={shortcut} />}
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
        <p role="status" className="text-center text-muted not-empty:p-6">
          {search.error ?? (groups.length === 0 && (search.isPending ? 'Searching…' : 'Nothing matches.'))}
        </p>
      </Command>
    </Dialog>
  );
}
