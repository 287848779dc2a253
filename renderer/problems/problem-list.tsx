import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { ProblemView } from '../../main/model/views/problem.ts';
import { buildPath } from '../api/paths.ts';
import { plural } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { BuilderLink, TextLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Source } from '../ui/source.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Bisecting } from './cause.tsx';
import { CommitLine } from './commit-line.tsx';
import { problemPath, useProblems } from './queries.ts';
import { SubjectLine } from './subject.tsx';

const COLUMNS: Column<ProblemView>[] = [
  {
    heading: 'What fails',
    cell: (problem) => (
      <Link href={problemPath(problem.id)} className="group block">
        <div className="flex items-center gap-2 group-hover:underline">
          <StatusIcon status={problem.state === 'open' ? 'failure' : 'success'} />
          <SubjectLine {...problem} />
          {problem.mute && <Badge>muted</Badge>}
        </div>
        <Line text={problem.message} className="pl-5.5 text-sm text-muted" />
      </Link>
    ),
  },
  {
    heading: 'Builder',
    width: 'w-[20%]',
    cell: (problem) => (
      <>
        <BuilderLink name={problem.builder} />
        <Line text={reachOf(problem)} className="text-sm text-muted" />
      </>
    ),
  },
  {
    heading: 'Branch',
    width: 'w-32',
    kind: 'optional',
    cell: ({ branch }) => <Source branch={branch} revision={null} />,
  },
  {
    heading: 'Since',
    width: 'w-28',
    cell: ({ builder, firstBuild, openedAt }) => (
      <>
        <TextLink href={buildPath({ builder, number: firstBuild })}>#{firstBuild}</TextLink>
        <div className="text-sm text-muted">
          <RelativeTime time={openedAt} />
        </div>
      </>
    ),
  },
  { heading: 'Cause', width: 'w-[28%]', cell: (problem) => <CauseInBrief problem={problem} /> },
];

const EMPTY = {
  open: [
    'No open problems',
    'A test or a step that starts to fail on a branch appears here, until it passes again.',
  ],
  resolved: ['No resolved problems', 'A problem moves here when its test or step passes again.'],
} as const;

export function ProblemList({ state }: Pick<ProblemView, 'state'>): ReactNode {
  const query = useProblems(state);
  const [title, text] = EMPTY[state];
  return (
    <>
      <Loaded
        query={query}
        empty={
          <Placeholder icon={CircleCheck} title={title}>
            {text}
          </Placeholder>
        }
      >
        {(problems) => <Table label="Problems" columns={COLUMNS} rows={problems} keyOf={({ id }) => id} />}
      </Loaded>
      <LoadMore query={query}>Show older problems</LoadMore>
    </>
  );
}

/** Says whether a problem occurs on one platform or on all. Empty if no other builder runs the test or step. */
export function reachOf({ builder, builders, passesOn }: ProblemView): string {
  const others = builders.filter((name) => name !== builder);
  if (others.length === 0) return passesOn.length > 0 ? `Only here: passes on ${passesOn.join(', ')}` : '';
  return `Also fails on ${others.join(', ')}${passesOn.length > 0 ? `; passes on ${passesOn.join(', ')}` : ''}`;
}

function CauseInBrief({
  problem: { culprit, flaky, suspectCount, bisection },
}: {
  problem: ProblemView;
}): ReactNode {
  if (culprit) return <CommitLine commit={culprit} />;
  if (flaky && bisection?.state !== 'running') return <Badge tone="caution">flaky</Badge>;
  return (
    <div className="flex items-center gap-2 text-muted">
      {suspectCount > 0 ? plural(suspectCount, 'suspect') : 'Unknown'}
      {bisection?.state === 'running' && <Bisecting />}
    </div>
  );
}
