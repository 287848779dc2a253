import { CalendarClock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SchedulerView } from '../../main/model/views/starting/queue.ts';
import { useList } from '../api/queries.ts';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Code, ErrorText, Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';

function timeOr(time: string | null, otherwise: string): ReactNode {
  return time ? <RelativeTime time={time} /> : <span className="text-muted">{otherwise}</span>;
}

const COLUMNS: Column<SchedulerView>[] = [
  {
    heading: 'Scheduler',
    width: 'w-1/4',
    cell: ({ name, type }) => (
      <>
        <Line text={name} className="font-medium" />
        <Line text={type} className="text-sm text-muted" />
      </>
    ),
  },
  {
    heading: 'When it builds',
    cell: ({ summary, error, missing }) => (
      <>
        <p className="break-words">{summary}</p>
        {error && <ErrorText>{error}</ErrorText>}
        {missing.map((message) => (
          <ErrorText key={message}>{message}</ErrorText>
        ))}
      </>
    ),
  },
  {
    heading: 'Builders',
    width: 'w-1/4',
    cell: ({ builders }) => (
      <div className="flex max-h-24 flex-wrap gap-x-3 overflow-y-auto text-sm leading-6">
        {builders.map((name) => (
          <BuilderLink key={name} name={name} />
        ))}
      </div>
    ),
  },
  { heading: 'Last run', width: 'w-24', kind: 'optional', cell: ({ lastRun }) => timeOr(lastRun, 'Never') },
  { heading: 'Next run', width: 'w-30', cell: ({ nextRun }) => timeOr(nextRun, '—') },
];

export function SchedulersScreen(): ReactNode {
  return (
    <Screen title="Schedulers">
      <Loaded
        query={useList('schedulers')}
        empty={
          <Placeholder icon={CalendarClock} title="No schedulers">
            Builds start only when they are forced. To build each commit, or every night, add{' '}
            <Code>schedulers</Code> to farm.yaml.
          </Placeholder>
        }
      >
        {(schedulers) => (
          <Table label="Schedulers" columns={COLUMNS} rows={schedulers} keyOf={({ name }) => name} />
        )}
      </Loaded>
    </Screen>
  );
}
