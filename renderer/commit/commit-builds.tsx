import type { ReactNode } from 'react';
import type { BuildBrief, BuildsetView, PlannedBuild } from '../../main/model/views/builds/build.ts';
import type { CommitDetail } from '../../main/model/views/results/project-status.ts';
import { buildPath, buildsetPath } from '../api/paths.ts';
import { useQueue } from '../api/queries.ts';
import { STOP_COLUMN } from '../builders/history-columns.tsx';
import { NotRunHere } from '../buildset/not-run-here.tsx';
import { describePlanned, plannedStatus, whyNotRunHere } from '../buildset/planned.ts';
import { BUILD_COLUMNS } from '../ui/build-columns.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { lazily } from '../ui/lazily.tsx';
import { BuilderLink, TextLink } from '../ui/links.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Section } from './section.tsx';

const PlanGraph = lazily(() => import('../buildset/plan-graph.tsx'));

/** A commit's graphs, what has yet to start, and all its builds. */
export function CommitBuilds({ commit }: { commit: CommitDetail }): ReactNode {
  const { revision, builds, buildsets, dueAt } = commit;
  const graphs = buildsets.filter(({ plan }) => plan.some(({ needs }) => needs.length > 0));
  // A graph has no room to say why a request is stuck.
  const unbuilt = buildsets.flatMap((set) =>
    set.plan.filter(
      ({ build, stuck, text }) =>
        !build && (!graphs.includes(set) || stuck !== undefined) && whyNotRunHere(text) === undefined,
    ),
  );
  if (builds.length + buildsets.length === 0) {
    return (
      <Section title="Builds">
        <p className="text-muted">
          {dueAt ? 'It will be built once its branch is quiet.' : 'It has not been built.'}
        </p>
      </Section>
    );
  }
  const columns: Column<BuildBrief>[] = [
    { heading: 'Build', width: 'w-1/4', cell: (build) => <BuildLink build={build} /> },
    BUILD_COLUMNS.reason,
    {
      heading: 'Source',
      width: 'w-40 wide:w-56',
      cell: (build) => (
        <div className="flex flex-col items-start">
          {build.branch && <RefName name={build.branch} />}
          {build.revision && build.revision !== revision && (
            <CommitLink {...build} revision={build.revision} />
          )}
        </div>
      ),
    },
    BUILD_COLUMNS.started,
    BUILD_COLUMNS.duration,
    STOP_COLUMN,
  ];
  return (
    <>
      {graphs.map((set) => (
        <div key={set.id} className="shrink-0">
          <div className="bg-sunken px-5 pt-3">
            <SetLine set={set} />
          </div>
          <PlanGraph plan={set.plan} repository={set.repository} label={`Graph of build set ${set.id}`} />
        </div>
      ))}
      <NotRunHere plan={latestOf(buildsets)} />
      {unbuilt.length > 0 && <Unbuilt requests={unbuilt} />}
      {builds.length > 0 && <Table label="Builds" columns={columns} rows={builds} keyOf={buildPath} />}
    </>
  );
}

/** Each builder's latest request, since a job may have been allowed after it was first skipped. */
function latestOf(buildsets: readonly BuildsetView[]): PlannedBuild[] {
  const oldestFirst = buildsets.toReversed().flatMap(({ plan }) => plan);
  return [...new Map(oldestFirst.map((planned) => [planned.builder, planned])).values()];
}

/** The requests that wait, or that ended without a build of their own. */
function Unbuilt({ requests }: { requests: PlannedBuild[] }): ReactNode {
  const waits = new Map(useQueue().data?.map(({ id, waitsFor }) => [id, waitsFor]));
  return (
    <Section title="Without a build">
      <ul className="max-h-48 overflow-y-auto">
        {requests.map((planned) => (
          <li key={planned.request} className="flex items-center gap-1.5 leading-6">
            <StatusIcon status={plannedStatus(planned)} />
            <BuilderLink name={planned.builder} />
            <Line
              text={describePlanned(planned, waits.get(planned.request))}
              className="ml-1 flex-1 text-sm text-muted"
            />
          </li>
        ))}
      </ul>
    </Section>
  );
}

function SetLine({ set: { id, reason, submittedAt } }: { set: BuildsetView }): ReactNode {
  return (
    <div className="flex min-w-0 gap-2 text-sm whitespace-nowrap text-muted">
      <TextLink href={buildsetPath(id)}>Build set {id}</TextLink>
      <Line text={reason} />
      <RelativeTime time={submittedAt} />
    </div>
  );
}
