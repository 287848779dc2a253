import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { progressText } from '../../main/model/build-state.ts';
import type { BuildBrief } from '../../main/model/views/builds/build.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { BuilderBadge, LastBuild } from '../builders/builder-state.tsx';
import { matrixStatus } from '../builders/matrix-status.ts';
import { RecentResults } from '../builders/recent-results.tsx';
import { ForceButton } from '../commands/force-buttons.tsx';
import { plural } from '../format/text.ts';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { BuildLink } from '../ui/build-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { ProgressBar, Remaining } from '../ui/progress.tsx';
import { isFailure, type Status, StatusIcon, toneOf } from '../ui/status.tsx';
import { TestTally } from '../ui/test-tally.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { foldMatrices, groupByRepository, nameWithin } from './columns.ts';
import { FoldButton, useUnfolded } from './folding.tsx';
import { RepositoryName } from './repository-name.tsx';

export function Overview({ builders }: { builders: BuilderView[] }): ReactNode {
  const groups = groupByRepository(builders);
  const unfolded = useUnfolded();
  const scroller = useKeptScroll('overview');
  return (
    <div ref={scroller} className="flex min-h-0 flex-1 flex-col gap-4 overflow-y-auto bg-sunken p-4">
      {groups.map((group) => (
        <div key={group.repository ?? ''}>
          {groups.length > 1 && (
            <div className="mb-1.5 flex">
              <RepositoryName repository={group.repository} />
            </div>
          )}
          <ul
            aria-label={groups.length > 1 ? `Builders of ${group.repository ?? 'no repository'}` : 'Builders'}
            className="grid grid-cols-[repeat(auto-fill,minmax(208px,1fr))] gap-3"
          >
            {foldMatrices(group.builders, unfolded).map(({ name, builders, folds }) =>
              builders.length > 1 ? (
                <MatrixBox key={name} name={name} builders={builders} />
              ) : (
                <BuilderBox key={name} builder={builders[0]} folds={folds} />
              ),
            )}
          </ul>
        </div>
      ))}
    </div>
  );
}

function Box({
  status,
  hasFailed,
  children,
}: {
  status: Status;
  hasFailed: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <li
      data-tone={toneOf(status)}
      className={clsx(
        'relative flex flex-col overflow-hidden rounded-lg border px-3 pt-1.5 pb-2 text-sm',
        hasFailed ? 'border-tone-line bg-tone-soft' : 'bg-raised',
      )}
    >
      {children}
    </li>
  );
}

function MatrixBox({ name, builders }: { name: string; builders: BuilderView[] }): ReactNode {
  const results = builders.map(({ lastResult }) => ({ result: lastResult }));
  const { status, text } = matrixStatus(results.filter(({ result }) => result !== null));
  const running = builders.filter((builder) => builder.running.length > 0).length;
  const failed = builders.filter(({ lastResult }) => isFailure(lastResult));
  return (
    <Box status={status} hasFailed={failed.length > 0}>
      <div className="-mr-1.5 flex items-center justify-between">
        <h2 className="flex min-w-0 text-base">
          <Line text={name} className="font-medium" />
        </h2>
        <FoldButton matrix={name} />
      </div>
      <div className="flex h-6 items-center gap-1.5 font-medium text-tone">
        <StatusIcon status={status} />
        {text}
      </div>
      <div className="mb-1.5 h-4.5">
        <Line text={failed.map((each) => nameWithin(name, each.name)).join(', ')} className="text-muted" />
      </div>
      <div className="mt-auto flex h-6 items-center text-muted">
        {plural(builders.length, 'builder')}
        {running > 0 && `, ${running} running`}
      </div>
    </Box>
  );
}

function BuilderBox({ builder, folds }: { builder: BuilderView; folds: string | null }): ReactNode {
  const { name, lastBuild, lastResult, running } = builder;
  return (
    <Box status={lastResult ?? 'pending'} hasFailed={isFailure(lastResult)}>
      <div className="-mr-1.5 flex items-center">
        <h2 className="flex min-w-0 flex-1 text-base">
          <BuilderLink name={name} />
        </h2>
        {folds && <FoldButton matrix={folds} />}
        <ForceButton builder={name} variant="quiet" />
      </div>
      <div className="flex h-6 items-center gap-2">
        <LastBuild builder={builder} />
        <span className="text-muted">
          {lastBuild?.finishedAt && <RelativeTime time={lastBuild.finishedAt} />}
        </span>
      </div>
      <div className="mb-1.5 h-4.5">
        {lastBuild &&
          (lastBuild.text ? (
            <Line text={lastBuild.text} className="text-muted" />
          ) : (
            <TestTally counts={lastBuild.tests} />
          ))}
      </div>
      {running.map((build) => (
        <Running key={build.number} build={build} />
      ))}
      <div className="mt-auto flex h-6 items-center justify-between">
        <RecentResults builder={builder} />
        <BuilderBadge builder={builder} compact />
      </div>
    </Box>
  );
}

function Running({ build }: { build: BuildBrief }): ReactNode {
  return (
    <div className="relative mb-1 flex items-center gap-2 border-t py-1">
      <BuildLink build={build}>#{build.number}</BuildLink>
      <Line text={progressText(build)} className="flex-1 text-muted" />
      <span className="text-muted">
        <Remaining eta={build.eta} />
      </span>
      <ProgressBar from={build.startedAt} eta={build.eta} />
    </div>
  );
}
