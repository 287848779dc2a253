import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { BuildBrief } from '../../main/model/views/build.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import { BuilderBadge, LastBuild } from '../builders/builder-state.tsx';
import { RecentResults } from '../builders/recent-results.tsx';
import { ForceButton } from '../commands/force-buttons.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { ProgressBar, Remaining } from '../ui/progress.tsx';
import { isFailure, toneOf } from '../ui/status.tsx';
import { TestTally } from '../ui/test-tally.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { groupByRepository } from './columns.ts';
import { RepositoryName } from './repository-name.tsx';

export function Overview({ builders }: { builders: BuilderView[] }): ReactNode {
  const groups = groupByRepository(builders);
  return (
    <div className="flex min-h-0 flex-1 flex-col gap-4 overflow-y-auto bg-sunken p-4">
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
            {group.builders.map((builder) => (
              <Box key={builder.name} builder={builder} />
            ))}
          </ul>
        </div>
      ))}
    </div>
  );
}

function Box({ builder }: { builder: BuilderView }): ReactNode {
  const { name, lastBuild, lastResult, running } = builder;
  return (
    <li
      data-tone={toneOf(lastResult ?? 'pending')}
      className={clsx(
        'relative flex flex-col overflow-hidden rounded-lg border px-3 pt-1.5 pb-2 text-sm',
        isFailure(lastResult) ? 'border-tone-line bg-tone-soft' : 'bg-raised',
      )}
    >
      <div className="-mr-1.5 flex items-center justify-between">
        <h2 className="flex min-w-0 text-base">
          <BuilderLink name={name} />
        </h2>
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
    </li>
  );
}

function Running({ build }: { build: BuildBrief }): ReactNode {
  return (
    <div className="relative mb-1 flex items-center gap-2 border-t py-1">
      <BuildLink build={build}>#{build.number}</BuildLink>
      <Line text={build.text} className="flex-1 text-muted" />
      <span className="text-muted">
        <Remaining eta={build.eta} />
      </span>
      <ProgressBar from={build.startedAt} eta={build.eta} />
    </div>
  );
}
