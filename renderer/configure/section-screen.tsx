import { Blocks, Import, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { ConfigEntry, ConfigOutline } from '../../main/model/views/farm/config.ts';
import type { Section, Shape } from '../../main/model/views/shape.ts';
import { plural } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { AddProjectButton } from '../welcome/add-project-button.tsx';
import { EntryActions } from './entry-actions.tsx';
import { Input } from './form/inputs.tsx';
import { summarise } from './form/summary.ts';
import { asMapping, typeOf } from './form/values.ts';
import { Frame } from './frame.tsx';
import { entryLabel, entryPath, IMPORT_PATH, newEntryPath } from './paths.ts';
import { WithOutline } from './with-outline.tsx';

const FILTERED_FROM = 10;

export function SectionScreen({ section, shape }: { section: Section; shape: Shape }): ReactNode {
  const { key, label, noun = '' } = section;
  const actions = (
    <>
      {key === 'builders' && (
        <Button icon={Import} label="Import from Buildbot" onClick={() => navigate(IMPORT_PATH)}>
          Import
        </Button>
      )}
      {['builders', 'repositories'].includes(key) && <AddProjectButton />}
      <Button variant="primary" icon={Plus} onClick={() => navigate(newEntryPath(key))}>
        New {noun}
      </Button>
    </>
  );
  return (
    <Frame title={label} actions={actions}>
      <WithOutline>{(outline) => <Entries {...{ section, shape, outline }} />}</WithOutline>
    </Frame>
  );
}

function Entries({
  section,
  shape,
  outline,
}: {
  section: Section;
  shape: Shape;
  outline: ConfigOutline;
}): ReactNode {
  const [filter, setFilter] = useState('');
  const entries = outline.entries.filter((entry) => entry.section === section.key);
  const shown = entries.filter(({ name }) => name?.toLowerCase().includes(filter.trim().toLowerCase()));
  const label = section.label.toLowerCase();
  if (entries.length === 0) {
    return (
      <Placeholder icon={Blocks} title={`No ${label} yet`}>
        {section.help}
      </Placeholder>
    );
  }

  const columns: Column<ConfigEntry>[] = [
    {
      heading: 'Name',
      cell: (entry) => (
        <Link href={entryPath(entry)} aria-label={`Edit ${entry.name ?? ''}`} className="group block">
          <div className="flex items-center gap-2">
            <Line text={entry.name ?? ''} className="font-medium group-hover:underline" />
            {tagsOf(entry, shape, outline).map((tag) => (
              <Badge key={tag}>{tag}</Badge>
            ))}
          </div>
          <Line text={summarise(shape, entry.value)} className="text-sm text-muted" />
        </Link>
      ),
    },
    {
      heading: 'Used by',
      width: 'w-56',
      kind: 'optional',
      cell: ({ usedBy }) => <Line text={usedBy.map(entryLabel).join(', ')} className="text-muted" />,
    },
    {
      heading: 'Actions',
      width: 'w-24',
      kind: 'actions',
      cell: (entry) => <EntryActions entry={entry} compact />,
    },
  ];
  return (
    <>
      {(entries.length >= FILTERED_FROM || filter) && (
        <div className="px-5 pt-3 pb-1">
          <Input
            type="search"
            aria-label={`Filter ${label}`}
            placeholder="Filter by name"
            className="max-w-64"
            value={filter}
            onChange={setFilter}
          />
        </div>
      )}
      <Table label={`Configured ${label}`} columns={columns} rows={shown} keyOf={({ name }) => name ?? ''} />
      {shown.length === 0 && <p className="p-5 text-muted">No name matches.</p>}
    </>
  );
}

function tagsOf(
  { section, name, value }: ConfigEntry,
  shape: Shape,
  { storedSecrets }: ConfigOutline,
): string[] {
  const options = asMapping(value);
  if (shape.kind === 'typed') return [typeOf(shape, value)?.label ?? ''];
  if (section === 'secrets' && Object.keys(options).length === 0)
    return [storedSecrets.includes(name ?? '') ? 'Stored' : 'No value'];
  const { steps, factory, matrix } = options;
  const tags = [
    asMapping(factory).type ?? factory,
    Array.isArray(steps) && plural(steps.length, 'step'),
    matrix && 'Matrix',
  ];
  return tags.filter((tag) => typeof tag === 'string');
}
