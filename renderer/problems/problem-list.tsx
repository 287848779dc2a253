import { clsx } from 'clsx';
import { CircleCheck } from 'lucide-react';
import { type ReactNode } from 'react';
import { Link } from 'wouter';
import type { Resolution } from '../../main/model/problem.ts';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import { buildPath } from '../api/paths.ts';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Badge } from '../ui/badge.tsx';
import { BuilderLink, TextLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Source } from '../ui/source.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useMay } from '../users/me.tsx';
import { Bisecting } from './cause.tsx';
import { CommitLine } from './commit-line.tsx';
import { problemPath, useProblems } from './queries.ts';
import { DismissBar, tickColumn, useSelection } from './selection.tsx';
import { SubjectLine } from './subject.tsx';

/** The problems that have one cause, newest first. */
type CauseGroup = [ProblemView, ...ProblemView[]];

const MAX_LISTED = 3;

export const RESOLUTIONS: Record<Resolution, string> = {
  passed: 'Resolved',
  flaked: 'Closed as a flake',
  dismissed: 'Dismissed',
  testRemoved: 'Test removed',
  stepRemoved: 'Step removed',
  builderRemoved: 'Builder removed',
  branchDeleted: 'Branch deleted',
};

function columnsFor(expand: (cause: string) => void): Column<CauseGroup>[] {
  return [
    { heading: 'What fails', cell: (problems) => <Subjects problems={problems} onExpand={expand} /> },
    {
      heading: 'Builder',
      width: 'w-[16%] wide:w-[20%]',
      cell: (problems) => <Builders problems={problems} />,
    },
    {
      heading: 'Branch',
      width: 'w-28 wide:w-40',
      cell: (problems) => (
        <FirstFew items={distinct(problems.toReversed(), ({ branch }) => branch)}>
          {({ id, branch }) => <Source key={id} branch={branch} revision={null} />}
        </FirstFew>
      ),
    },
    {
      heading: 'Since',
      width: 'w-22 wide:w-28',
      cell: (problems) => <Since problem={problems.at(-1) ?? problems[0]} />,
    },
    {
      heading: 'Cause',
      width: 'w-[20%] wide:w-[26%]',
      cell: ([problem]) => <CauseInBrief problem={problem} />,
    },
  ];
}

const EMPTY = {
  open: [
    'No open problems',
    'A test or a step that starts to fail on a branch appears here, until it passes again.',
  ],
  resolved: ['No resolved problems', 'A problem moves here when its test or step passes again, or is gone.'],
} as const;

export function ProblemList({ state }: Pick<ProblemView, 'state'>): ReactNode {
  const query = useProblems(state);
  const [title, text] = EMPTY[state];
  const [expanded, setExpanded] = useKeptState<string[]>(`expanded ${state} causes`, []);
  const selection = useSelection(`selected ${state} problems`, query.data ?? []);
  const canDismiss = useMay()('force') && state === 'open';
  const columns = [
    ...(canDismiss ? [tickColumn(selection)] : []),
    ...columnsFor((cause) => setExpanded([...expanded, cause])),
  ];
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
        {(problems) => (
          <Table
            label="Problems"
            columns={columns}
            rows={rowsOf(problems, expanded)}
            keyOf={([{ id }]) => id}
          />
        )}
      </Loaded>
      <LoadMore query={query}>Show older problems</LoadMore>
      {canDismiss && <DismissBar selection={selection} />}
    </>
  );
}

/** One row for each cause, or for each problem of a cause that the user has expanded. */
function rowsOf(problems: ProblemView[], expanded: string[]): CauseGroup[] {
  return distinct(problems, ({ cause }) => cause).flatMap((first): CauseGroup[] => {
    const others = problems.filter((each) => each !== first && each.cause === first.cause);
    return expanded.includes(first.cause) ? [first, ...others].map((each) => [each]) : [[first, ...others]];
  });
}

/** The first problem for each value. */
function distinct(problems: ProblemView[], valueOf: (problem: ProblemView) => unknown): ProblemView[] {
  const values = problems.map(valueOf);
  return problems.filter((_, index) => values.indexOf(values[index]) === index);
}

function FirstFew({
  items,
  indent,
  children,
}: {
  items: ProblemView[];
  /** A padding class, which aligns the count of the others with the items' text. */
  indent?: string;
  children: (problem: ProblemView) => ReactNode;
}): ReactNode {
  return (
    <div className="flex flex-col gap-1">
      {items.slice(0, MAX_LISTED).map(children)}
      {items.length > MAX_LISTED && (
        <span className={clsx('text-sm text-muted', indent)}>and {items.length - MAX_LISTED} more</span>
      )}
    </div>
  );
}

function Subjects({
  problems,
  onExpand,
}: {
  problems: CauseGroup;
  onExpand: (cause: string) => void;
}): ReactNode {
  const subjects = distinct(problems.toReversed(), ({ step, suite, test }) =>
    JSON.stringify([step, suite, test]),
  );
  return (
    <>
      <FirstFew items={subjects} indent="pl-5.5">
        {(problem) => (
          <Link key={problem.id} href={problemPath(problem.id)} className="group block">
            <div className="flex items-center gap-2 group-hover:underline">
              <StatusIcon
                status={
                  problem.state === 'open'
                    ? 'failure'
                    : problem.resolution === 'passed'
                      ? 'success'
                      : 'skipped'
                }
              />
              <SubjectLine {...problem} />
              {problem.mute && <Badge>muted</Badge>}
              {problem.resolution && problem.resolution !== 'passed' && (
                <Badge>{RESOLUTIONS[problem.resolution].toLowerCase()}</Badge>
              )}
            </div>
            <Line text={problem.message} className="pl-5.5 text-sm text-muted" />
          </Link>
        )}
      </FirstFew>
      {problems.length > 1 && (
        <button
          type="button"
          className="ml-5.5 cursor-pointer text-sm leading-6 text-link hover:underline"
          onClick={() => onExpand(problems[0].cause)}
        >
          Show all {problems.length} problems
        </button>
      )}
    </>
  );
}

function Builders({ problems }: { problems: CauseGroup }): ReactNode {
  const builders = distinct(problems.toReversed(), ({ builder }) => builder);
  return (
    <>
      <FirstFew items={builders}>{({ builder }) => <BuilderLink key={builder} name={builder} />}</FirstFew>
      {builders.length === 1 && <Line text={reachOf(problems[0])} className="text-sm text-muted" />}
    </>
  );
}

function Since({ problem: { builder, firstBuild, openedAt } }: { problem: ProblemView }): ReactNode {
  return (
    <>
      <TextLink href={buildPath({ builder, number: firstBuild })}>#{firstBuild}</TextLink>
      <div className="text-sm text-muted">
        <RelativeTime time={openedAt} />
      </div>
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
  problem: { repository, culprit, flaky, suspectCount, bisection },
}: {
  problem: ProblemView;
}): ReactNode {
  // On one line, a narrow column would leave the subject a single letter.
  if (culprit)
    return (
      <div className="max-wide:**:max-w-full! max-wide:**:flex-wrap max-wide:**:gap-y-0">
        <CommitLine repository={repository} commit={culprit} />
      </div>
    );
  if (flaky && bisection?.state !== 'running') return <Badge tone="caution">flaky</Badge>;
  return (
    <div className="flex flex-wrap items-center gap-x-2 text-muted">
      {suspectCount > 0 ? plural(suspectCount, 'suspect') : 'Unknown'}
      {bisection?.state === 'running' && <Bisecting />}
    </div>
  );
}
