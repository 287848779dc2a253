import { Megaphone, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { ReporterView } from '../../main/model/views/farm/reporter.ts';
import { useList } from '../api/queries.ts';
import { entryPath, newEntryPath } from '../configure/paths.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { Only, useMay } from '../users/me.tsx';
import { ReporterActions } from './reporter-actions.tsx';
import { ReporterState } from './reporter-state.tsx';

const COLUMNS: Column<ReporterView>[] = [
  {
    heading: 'Reporter',
    width: 'w-1/4',
    cell: ({ name, type }) => (
      <>
        <Name name={name} />
        <Line text={type} className="text-sm text-muted" />
      </>
    ),
  },
  {
    heading: 'What it sends',
    cell: ({ summary, filter }) => (
      <>
        <p className="break-words">{summary}</p>
        <Line text={filter} className="text-sm text-muted" />
      </>
    ),
  },
  { heading: 'State', cell: (reporter) => <ReporterState reporter={reporter} /> },
  {
    heading: 'Actions',
    width: 'w-48',
    kind: 'actions',
    cell: (reporter) => <ReporterActions reporter={reporter} />,
  },
];

function Name({ name }: { name: string }): ReactNode {
  if (!useMay()('admin')) return <Line text={name} className="font-medium" />;
  return (
    <Link href={entryPath({ section: 'reporters', name })} className="block font-medium hover:underline">
      <Line text={name} />
    </Link>
  );
}

export function ReportersScreen(): ReactNode {
  const [, navigate] = useLocation();
  const add = (
    <Only needs="admin">
      <Button variant="primary" icon={Plus} onClick={() => navigate(newEntryPath('reporters'))}>
        Add reporter
      </Button>
    </Only>
  );
  return (
    <Screen title="Reporters" actions={add}>
      <Loaded
        query={useList('reporters')}
        empty={
          <Placeholder icon={Megaphone} title="No reporters">
            Add one to hear how builds went by mail, in a chat channel or on your forge.
          </Placeholder>
        }
      >
        {(reporters) => (
          <Table label="Reporters" columns={COLUMNS} rows={reporters} keyOf={({ name }) => name} />
        )}
      </Loaded>
    </Screen>
  );
}
