import type { ReactNode } from 'react';
import { progressText } from '../../main/model/build-state.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { groupByRepository } from '../activity/columns.ts';
import { useList } from '../api/queries.ts';
import { StopButton } from '../commands/stop-button.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Remaining } from '../ui/progress.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { TestTally } from '../ui/test-tally.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Only } from '../users/me.tsx';
import { AddProjectButton } from '../welcome/add-project-button.tsx';
import { BuilderActions } from './builder-actions.tsx';
import { BuilderBadge, LastBuild } from './builder-state.tsx';
import { RecentResults } from './recent-results.tsx';

const COLUMNS: Column<BuilderView>[] = [
  {
    heading: 'Builder',
    cell: ({ name, description, workers, notRunHere }) => (
      <div className="flex flex-col items-start *:max-w-full">
        <BuilderLink name={name} />
        <Line
          text={notRunHere ?? description ?? `On ${workers.join(', ') || 'no worker'}`}
          className="text-sm text-muted"
        />
      </div>
    ),
  },
  {
    heading: 'Last build',
    width: 'w-36',
    cell: (builder) => (
      <div className="flex flex-wrap items-center gap-x-2">
        <LastBuild builder={builder} />
        <span className="text-sm text-muted">
          {builder.lastBuild?.finishedAt && <RelativeTime time={builder.lastBuild.finishedAt} />}
        </span>
        <span className="w-full text-xs">
          {builder.lastBuild && <TestTally counts={builder.lastBuild.tests} compact />}
        </span>
      </div>
    ),
  },
  {
    heading: 'Recent',
    width: 'w-36',
    kind: 'optional',
    cell: (builder) => <RecentResults builder={builder} />,
  },
  { heading: 'Now', width: 'w-44 wide:w-1/4', cell: (builder) => <Activity builder={builder} /> },
  {
    heading: 'Actions',
    width: 'w-42',
    kind: 'actions',
    cell: (builder) => <BuilderActions builder={builder} compact />,
  },
];

export function BuildersScreen(): ReactNode {
  return (
    <Screen
      title="Builders"
      actions={
        <Only needs="admin">
          <AddProjectButton />
        </Only>
      }
    >
      <Loaded query={useList('builders')}>{(builders) => <BuilderTable builders={builders} />}</Loaded>
    </Screen>
  );
}

function BuilderTable({ builders }: { builders: BuilderView[] }): ReactNode {
  const groups = groupByRepository(builders);
  const groupOf = ({ repositories: [repository = 'No repository'], category }: BuilderView): string | null =>
    groups.length > 1 ? [repository, category].filter(Boolean).join(' · ') : category;
  const rows = groups.flatMap((group) => group.builders);
  return (
    <Table label="Builders" columns={COLUMNS} rows={rows} keyOf={({ name }) => name} groupOf={groupOf} />
  );
}

function Activity({ builder }: { builder: BuilderView }): ReactNode {
  if (builder.state === 'idle' && builder.notRunHere === null)
    return <span className="text-muted">Idle</span>;
  return (
    <>
      {builder.running.map((build) => (
        <div
          key={build.number}
          className="grid grid-cols-[auto_minmax(0,max-content)_auto] items-center justify-start gap-x-2"
        >
          <BuildLink build={build}>#{build.number}</BuildLink>
          <Line text={progressText(build)} className="text-sm text-muted" />
          <StopButton build={build} variant="quiet" />
          <div className="col-span-3 flex gap-2 text-xs text-muted">
            <TestTally counts={build.tests} compact />
            <Remaining eta={build.eta} />
          </div>
        </div>
      ))}
      <BuilderBadge builder={builder} />
    </>
  );
}
