import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AuditEntry } from '../../main/model/views/farm/audit.ts';
import { withQuery } from '../api/paths.ts';
import { usePages } from '../api/queries.ts';
import { formatMoment } from '../format/time.ts';
import { TextLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { useParameter } from '../ui/use-parameter.ts';

const PATH = '/settings/audit';

const COLUMNS: Column<AuditEntry>[] = [
  {
    heading: 'When',
    width: 'w-44',
    cell: ({ time }) => (
      <time dateTime={time} className="text-muted tabular-nums">
        {formatMoment(Date.parse(time))}
      </time>
    ),
  },
  {
    heading: 'Who',
    width: 'w-24 wide:w-36',
    cell: ({ who }) => <TextLink href={withQuery(PATH, { who })}>{who}</TextLink>,
  },
  { heading: 'Action', cell: ({ action }) => <Line text={action} /> },
  { heading: 'Subject', width: 'w-1/4', cell: ({ subject }) => <Line text={subject} /> },
  {
    heading: 'From',
    width: 'w-36',
    kind: 'optional',
    cell: ({ address }) => <Line text={address} className="text-muted" />,
  },
];

export function AuditScreen(): ReactNode {
  const [who] = useParameter('who');
  const entries = usePages(['audit'], 'GET /audit', { query: { who } });
  return (
    <Screen
      title={who || 'Audit log'}
      trail={[{ text: 'Settings', href: '/settings' }, ...(who ? [{ text: 'Audit log', href: PATH }] : [])]}
    >
      <Loaded
        query={entries}
        empty={
          <Placeholder icon={ScrollText} title="Nothing is recorded yet">
            Whoever forces, stops, pauses or reconfigures is listed here.
          </Placeholder>
        }
      >
        {(rows) => <Table label="Audit log" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />}
      </Loaded>
      <LoadMore query={entries}>Show older entries</LoadMore>
    </Screen>
  );
}
