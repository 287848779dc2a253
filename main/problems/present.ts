import type { Change } from '../model/change.ts';
import { toTime } from '../model/views/fields.ts';
import type { CommitView, MuteView, ProblemView } from '../model/views/problem.ts';
import type { Commit } from '../sdk/repository.ts';
import type { Mute } from '../store/problems/mutes.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { Evidence } from './evidence.ts';
import { isFlaky, muteOf } from './standing.ts';

const LISTED_SUSPECTS = 20;

export function presentProblem(store: Store, problem: Problem, now: number): ProblemView {
  const { id, builder, step, suite, test, message, failures, span, bisection, note, resolvedAt } = problem;
  const flaky = isFlaky(store, problem);
  const builders = store.problems.buildersSharing(problem);
  const mute = muteOf(store, problem, now);
  const suspects = flaky && bisection !== 'running' ? NOBODY : suspectsOf(store, problem);
  return {
    ...{ id, builder, step, suite, test, message, failures, flaky, builders },
    branch: problem.branch || null,
    state: resolvedAt === null ? 'open' : 'resolved',
    openedAt: toTime(problem.openedAt),
    resolvedAt: toTime(resolvedAt),
    lastGoodBuild: problem.goodNumber,
    firstBuild: problem.firstNumber,
    lastBuild: problem.lastNumber,
    resolvedBuild: problem.resolvedNumber,
    passesOn: passesOn(store, problem).filter((name) => !builders.includes(name)),
    mute: mute ? presentMute(mute) : null,
    ...suspects,
    culprit: (problem.culprit !== null && suspects.suspects[0]) || null,
    bisection: bisection && { state: bisection, note, builds: bisectionBuilds(store, id) },
    canBisect: resolvedAt === null && span !== null && bisection !== 'running',
  };
}

function bisectionBuilds(store: Store, problem: number): NonNullable<ProblemView['bisection']>['builds'] {
  return store.problems
    .bisectResults(problem)
    .flatMap(({ number, ...seen }) => (number === null ? [] : { number, ...seen }));
}

export function presentMute(mute: Mute): MuteView {
  return { ...mute, until: toTime(mute.until) };
}

type Suspects = Pick<ProblemView, 'suspects' | 'suspectCount'>;

const NOBODY: Suspects = { suspects: [], suspectCount: 0 };

function suspectsOf(store: Store, problem: Problem): Suspects {
  const { span } = problem;
  if (span === null || !store.spans.get(span).isRead) {
    const first = store.builds.find(problem.builder, problem.firstNumber);
    const ids = first ? store.changes.ofBuild(first.id).ids : [];
    const newest = ids.slice(-LISTED_SUSPECTS).flatMap((id) => store.changes.excerpt(id) ?? []);
    return { suspects: newest.reverse().map(presentChange), suspectCount: ids.length };
  }
  const among = problem.suspects === null ? null : (JSON.parse(problem.suspects) as string[]);
  return {
    suspects: store.spans.commits(span, among, LISTED_SUSPECTS).map(presentCommit),
    suspectCount: among?.length ?? store.spans.countCommits(span),
  };
}

/** The other builders that passed it on a revision where it failed. */
function passesOn(store: Store, problem: Problem): string[] {
  const failed = [problem.firstNumber, problem.lastNumber].map((number) =>
    store.builds.find(problem.builder, number),
  );
  const others = [...new Set(failed.flatMap((build) => build?.revision ?? []))]
    .flatMap((revision) => store.activity.latestOfRevision(revision, {}))
    .map((id) => new Evidence(store, store.builds.get(id)))
    .filter((evidence) => evidence.outcomeOf(problem) === 'passed');
  return [...new Set(others.map(({ build }) => build.builder))].sort();
}

function presentCommit({ revision, who, summary, committedAt }: Omit<Commit, 'parents'>): CommitView {
  return { revision, who, summary, when: toTime(committedAt) };
}

function presentChange({ revision, comments, ...change }: Change): CommitView {
  return presentCommit({ ...change, revision: revision ?? '', summary: comments.split('\n', 1)[0] ?? '' });
}
