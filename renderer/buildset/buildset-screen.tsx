import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { Redirect, useSearchParams } from 'wouter';
import type { BuildsetView } from '../../main/model/views/builds/build.ts';
import { call } from '../api/http.ts';
import { buildPath } from '../api/paths.ts';
import { useBuildset } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { FOLLOW, openSubmission } from '../commands/submission.ts';
import { CoverageSection } from '../coverage/coverage-section.tsx';
import { buildName } from '../format/text.ts';
import { Fact, Facts } from '../ui/facts.tsx';
import { lazily } from '../ui/lazily.tsx';
import { LinkedText, TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { isFailure, type Status, StatusBadge } from '../ui/status.tsx';
import { Duration, RelativeTime } from '../ui/time.tsx';
import { Members } from './members.tsx';
import { NotRunHere } from './not-run-here.tsx';
import { whyNotRunHere } from './planned.ts';
import { TriedWork } from './tried-work.tsx';

const PlanGraph = lazily(() => import('./plan-graph.tsx'));

export function BuildsetScreen({ id }: { id: number }): ReactNode {
  const [search] = useSearchParams();
  const query = useBuildset(id);
  const set = query.data;

  const only = set?.builds.length === 1 && set.plan.length === 1 && set.builds[0];
  if (only && search.has(FOLLOW)) return <Redirect to={buildPath(only)} replace />;

  return (
    <Screen
      title={`${set?.try && !set.run ? 'Try' : 'Build set'} ${id}`}
      trail={set?.try ? [{ text: 'Try', href: '/try' }] : []}
      summary={set && <StatusBadge status={statusOf(set)} />}
      actions={set && !set.run && <RebuildButtons set={set} />}
    >
      <Loaded query={query}>
        {(loaded) => (
          <>
            <BuildsetFacts set={loaded} />
            <Builders set={loaded} />
            <CoverageSection builds={loaded.builds} />
            {loaded.try && !loaded.run && <TriedWork id={id} />}
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function statusOf({ result, builds, plan }: BuildsetView): Status {
  if (result !== null) return result;
  if (builds.length === 0) return 'waiting';
  const unfinished = plan.filter((planned) => planned.result === null);
  return unfinished.length > 0 && unfinished.every(({ stopping }) => stopping) ? 'stopping' : 'running';
}

function Builders({ set }: { set: BuildsetView }): ReactNode {
  const isGraph = set.plan.some(({ needs }) => needs.length > 0);
  // A builder that ended with no build is only in the graph. A waiting one also gets a card, with a Cancel
  // button.
  const unbuilt = set.plan.filter(
    ({ build, result, text }) => !build && !(isGraph && result) && whyNotRunHere(text) === undefined,
  );
  return (
    <>
      {isGraph && <PlanGraph plan={set.plan} repository={set.repository} />}
      <Members set={set} unbuilt={unbuilt} />
      <NotRunHere plan={set.plan} />
    </>
  );
}

function RebuildButtons({ set }: { set: BuildsetView }): ReactNode {
  const rebuild = (failedOnly: boolean) => () =>
    call('POST /buildsets/:id/rebuild', { params: { id: set.id }, body: { failedOnly } });
  return (
    <>
      {set.builds.some(({ result }) => isFailure(result)) && (
        <CommandButton needs="force" run={rebuild(true)} icon={RotateCw} onDone={openSubmission}>
          Rebuild failed
        </CommandButton>
      )}
      {set.result && (
        <CommandButton needs="force" run={rebuild(false)} icon={RotateCw} onDone={openSubmission}>
          Rebuild
        </CommandButton>
      )}
    </>
  );
}

function BuildsetFacts({ set }: { set: BuildsetView }): ReactNode {
  return (
    <Facts>
      <Fact name={set.run ? 'Command' : 'Reason'}>
        <LinkedText text={set.reason} />
      </Fact>
      {set.scheduler && <Fact name="Scheduler">{set.scheduler}</Fact>}
      {set.parent && (
        <Fact name="Triggered by">
          <TextLink href={buildPath(set.parent)}>{buildName(set.parent)}</TextLink>
        </Fact>
      )}
      {!set.run && (
        <Fact name="Source">
          <Source {...set} />
        </Fact>
      )}
      <Fact name="Submitted">
        <RelativeTime time={set.submittedAt} />
      </Fact>
      {set.failedAt && (
        <Fact name="First failure">
          after <Duration from={set.submittedAt} to={set.failedAt} />
        </Fact>
      )}
      <Fact name="Duration">
        <Duration from={set.submittedAt} to={set.finishedAt} />
      </Fact>
    </Facts>
  );
}
