import { BellOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MuteView } from '../../main/model/views/results/problem.ts';
import { formatDay } from '../format/time.ts';
import { ButtonRow } from '../ui/button.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { UnmuteButton } from './mute-button.tsx';
import { useMutes } from './queries.ts';
import { SubjectLine } from './subject.tsx';

const COLUMNS: Column<MuteView>[] = [
  { heading: 'Test', cell: ({ suite, name }) => <SubjectLine step="" suite={suite} test={name} /> },
  {
    heading: 'Builder',
    width: 'w-[18%]',
    cell: ({ builder }) => (builder === null ? 'All' : <BuilderLink name={builder} />),
  },
  { heading: 'Reason', cell: ({ reason }) => <Line text={reason} /> },
  { heading: 'By', width: 'w-28', kind: 'optional', cell: ({ owner }) => <Line text={owner} /> },
  { heading: 'Until', width: 'w-28', cell: ({ until }) => formatDay(Date.parse(until)) },
  {
    heading: 'Actions',
    width: 'w-32',
    kind: 'actions',
    cell: (mute) => (
      <ButtonRow>
        <UnmuteButton mute={mute} />
      </ButtonRow>
    ),
  },
];

export function MutedTests(): ReactNode {
  return (
    <Loaded
      query={useMutes()}
      empty={
        <Placeholder icon={BellOff} title="No muted tests">
          A muted test still runs and is shown, but does not fail a build. Mute one from a build that it
          failed.
        </Placeholder>
      }
    >
      {(mutes) => <Table label="Muted tests" columns={COLUMNS} rows={mutes} keyOf={({ id }) => id} />}
    </Loaded>
  );
}
