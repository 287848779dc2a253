import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import { call } from '../api/http.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { plural } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Cause } from './cause.tsx';
import { MuteButton, muteInWords } from './mute-button.tsx';
import { Pane, Remark } from './pane.tsx';
import { reachOf, RESOLUTIONS } from './problem-list.tsx';
import { testPath, useProblem } from './queries.ts';
import { subjectName } from './subject.tsx';

const LOOKS = { passed: 'success', failed: 'failure', unknown: 'skipped' } as const;

export function ProblemScreen({ id }: { id: number }): ReactNode {
  const query = useProblem(id);
  const problem = query.data;
  return (
    <Screen
      title={problem ? subjectName(problem) : `Problem ${id}`}
      trail={[{ text: 'Problems', href: '/problems' }]}
      summary={problem && <Summary problem={problem} />}
      actions={problem && <Actions problem={problem} />}
    >
      <Loaded query={query}>
        {(loaded) => (
          <>
            <ProblemFacts problem={loaded} />
            <div className="flex min-h-64 flex-1 flex-col gap-4 px-5 py-4">
              {loaded.message && (
                <pre
                  data-tone="bad"
                  className="line-clamp-6 shrink-0 rounded-md border border-tone-line bg-tone-soft px-3 py-2 text-sm break-words whitespace-pre-wrap"
                >
                  {loaded.message}
                </pre>
              )}
              <div className="flex min-h-0 flex-1 gap-4">
                <Cause problem={loaded} />
                <Search problem={loaded} />
              </div>
            </div>
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function Summary({ problem: { state, flaky, mute } }: { problem: ProblemView }): ReactNode {
  return (
    <>
      <Badge tone={state === 'open' ? 'bad' : 'good'}>{state}</Badge>
      {flaky && <Badge tone="caution">flaky</Badge>}
      {mute && <Badge>muted</Badge>}
    </>
  );
}

function Actions({
  problem: { id, builder, suite, test, mute, state },
}: {
  problem: ProblemView;
}): ReactNode {
  return (
    <>
      {test !== null && <MuteButton builder={builder} test={{ suite, name: test }} mute={mute} />}
      {state === 'open' && (
        <ConfirmButton
          needs="force"
          icon={Check}
          question="Dismiss this problem?"
          consequence="This is for a problem that no build will resolve, such as that of a skipped test. If it fails again, a new problem opens."
          confirm="Dismiss"
          run={() => call('POST /problems/:id/dismiss', { params: { id } })}
        >
          Dismiss
        </ConfirmButton>
      )}
    </>
  );
}

function ProblemFacts({ problem }: { problem: ProblemView }): ReactNode {
  const { builder, branch, step, suite, test, lastGoodBuild, resolvedAt, resolvedBuild, mute } = problem;
  const linkTo = (number: number): ReactNode => (
    <TextLink href={buildPath({ builder, number })}>#{number}</TextLink>
  );
  return (
    <Facts>
      <Fact name="Builder">
        <TextLink href={namedPath('builders', builder)}>{builder}</TextLink>
      </Fact>
      {branch && (
        <Fact name="Branch">
          <Source branch={branch} revision={null} />
        </Fact>
      )}
      {test !== null && <Fact name="Step">{step}</Fact>}
      {suite && <Fact name="Suite">{suite}</Fact>}
      {lastGoodBuild !== null && <Fact name="Last good">{linkTo(lastGoodBuild)}</Fact>}
      <Fact name="First failed">
        {linkTo(problem.firstBuild)} <RelativeTime time={problem.openedAt} />
      </Fact>
      <Fact name="Last failed">
        {linkTo(problem.lastBuild)} {problem.failures > 1 && `of ${plural(problem.failures, 'failure')}`}
      </Fact>
      {resolvedAt && (
        <Fact name={RESOLUTIONS[problem.resolution ?? 'passed']}>
          {resolvedBuild !== null && linkTo(resolvedBuild)} <RelativeTime time={resolvedAt} />
        </Fact>
      )}
      {reachOf(problem) && <Fact name="Other builders">{reachOf(problem)}</Fact>}
      {test !== null && (
        <Fact name="Test">
          <TextLink href={testPath(builder, { suite, name: test })}>History</TextLink>
        </Fact>
      )}
      {mute && <Fact name="Muted">{muteInWords(mute)}</Fact>}
    </Facts>
  );
}

function Search({ problem: { repository, bisection, culprit } }: { problem: ProblemView }): ReactNode {
  if (!bisection) return null;
  const { builder } = bisection;
  return (
    <div className="flex w-72 shrink-0 wide:w-104">
      <Pane label="Bisection">
        {culprit && <Remark>{bisection.note}</Remark>}
        <ol className="px-3 py-1">
          {bisection.builds.map(({ number, revision, subject, outcome }) => (
            <li key={number} className="flex items-center gap-3 text-sm">
              <div className="w-14 shrink-0">
                <BuildLink
                  build={{ builder, number, result: LOOKS[outcome] }}
                  label={`#${number}, ${outcome}`}
                >
                  #{number}
                </BuildLink>
              </div>
              <CommitLink repository={repository} revision={revision} subject={subject} />
              <span className="ml-auto shrink-0">{outcome === 'unknown' ? 'not tested' : outcome}</span>
            </li>
          ))}
        </ol>
      </Pane>
    </div>
  );
}
