import { Dices } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { FlakyTestView } from '../../main/model/views/results/problem.ts';
import { plural } from '../format/text.ts';
import { ButtonRow } from '../ui/button.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { MuteButton } from './mute-button.tsx';
import { testPath, useFlakyTests } from './queries.ts';
import { SubjectLine } from './subject.tsx';

const COLUMNS: Column<FlakyTestView>[] = [
  {
    heading: 'Test',
    cell: (test) => (
      <Link href={testPath(test.builder, test)} className="block leading-6 hover:underline">
        <SubjectLine step="" suite={test.suite} test={test.name} />
      </Link>
    ),
  },
  { heading: 'Builder', width: 'w-[20%]', cell: ({ builder }) => <BuilderLink name={builder} /> },
  { heading: 'Flaked on', width: 'w-28', cell: ({ flakes }) => plural(flakes, 'revision') },
  { heading: 'Flip rate', width: 'w-20', cell: ({ flipRate }) => formatRate(flipRate) },
  {
    heading: 'Last',
    width: 'w-28',
    kind: 'optional',
    cell: (test) => <RelativeTime time={test.lastFlakeAt} />,
  },
  {
    heading: 'Actions',
    width: 'w-32',
    kind: 'actions',
    cell: (test) => (
      <ButtonRow>
        <MuteButton builder={test.builder} test={test} mute={test.mute} />
      </ButtonRow>
    ),
  },
];

export function FlakyTests(): ReactNode {
  return (
    <Loaded
      query={useFlakyTests()}
      empty={
        <Placeholder icon={Dices} title="No flaky tests">
          A test that both passes and fails on one revision and builder is listed here for 30 days.
        </Placeholder>
      }
    >
      {(tests) => <FlakyTable tests={tests} />}
    </Loaded>
  );
}

export function FlakyTable({ tests }: { tests: FlakyTestView[] }): ReactNode {
  return (
    <Table
      label="Flaky tests"
      columns={COLUMNS}
      rows={tests}
      keyOf={(test) => testPath(test.builder, test)}
    />
  );
}

export function formatRate(rate: number): string {
  return `${Math.round(rate * 100)}%`;
}
