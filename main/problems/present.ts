import type { Change } from '../model/source/change.ts';
import { toTime } from '../model/views/fields.ts';
import type { CommitView, MuteView, ProblemView } from '../model/views/results/problem.ts';
import type { Commit } from '../sdk/repository.ts';
import type { Mute } from '../store/problems/mutes.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { bisectedFor } from './bisection/shared-bisection.ts';
import { causeOf, isBlameless } from './causes.ts';
import { Evidence } from './evidence.ts';
import { isFlaky, muteOf } from './standing.ts';

/** The builds are limited, since each takes a few queries for each problem, and one commit may have thousands. */
const BUILDS_TO_COMPARE = 200;

type Tables = Pick<
  Store,
  | 'activity'
  | 'builds'
  | 'buildsets'
  | 'changes'
  | 'commitRanges'
  | 'findings'
  | 'flakes'
  | 'mutes'
  | 'problems'
  | 'steps'
>;

const LISTED_SUSPECTS = 20;

export function presentProblem(store: Tables, problem: Problem, now: number): ProblemView {
  const { id, builder, repository, step, suite, test, message, failures, resolution, resolvedAt } = problem;
  const flaky = isFlaky(store, problem);
  const builders = store.problems.buildersSharing(problem);
  const mute = muteOf(store, problem, now);
  const bisected = bisectedFor(store, problem);
  const suspects = isBlameless(bisected, flaky) ? NOBODY : suspectsOf(store, bisected);
  return {
    ...{ id, builder, repository, step, suite, test, message, failures, flaky, builders, resolution },
    cause: causeOf(bisected, flaky),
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
    culprit: (bisected.culprit !== null && suspects.suspects[0]) || null,
    bisection: presentBisection(store, bisected),
    canBisect: resolvedAt === null && problem.commitRange !== null && bisected.bisection !== 'running',
  };
}

function presentBisection(
  store: Tables,
  { id, builder, bisection, note, commitRange }: Problem,
): ProblemView['bisection'] {
  if (bisection === null) return null;
  const results = store.problems.bisectResults(id);
  const revisions = results.map(({ revision }) => revision);
  const commits =
    commitRange === null ? [] : store.commitRanges.commits(commitRange, revisions, revisions.length);
  const subjects = new Map(commits.map(({ revision, summary }) => [revision, summary]));
  const builds = results.flatMap(({ number, ...seen }) =>
    number === null ? [] : { number, ...seen, subject: subjects.get(seen.revision) ?? null },
  );
  return { state: bisection, builder, note, builds };
}

export function presentMute(mute: Mute): MuteView {
  return { ...mute, until: toTime(mute.until) };
}

type Suspects = Pick<ProblemView, 'suspects' | 'suspectCount'>;

const NOBODY: Suspects = { suspects: [], suspectCount: 0 };

function suspectsOf(store: Tables, problem: Problem): Suspects {
  const { commitRange } = problem;
  if (commitRange === null || !store.commitRanges.get(commitRange).isRead) {
    const first = store.builds.find(problem.builder, problem.firstNumber);
    const ids = first ? store.changes.ofBuild(first.id).ids : [];
    const newest = ids.slice(-LISTED_SUSPECTS).flatMap((id) => store.changes.excerpt(id) ?? []);
    return { suspects: newest.reverse().map(presentChange), suspectCount: ids.length };
  }
  const among = problem.suspects === null ? null : (JSON.parse(problem.suspects) as string[]);
  return {
    suspects: store.commitRanges.commits(commitRange, among, LISTED_SUSPECTS).map(presentCommit),
    suspectCount: among?.length ?? store.commitRanges.countCommits(commitRange),
  };
}

/** The other builders on which the problem's test or step passed, at a revision where it failed on this one. */
function passesOn(store: Tables, problem: Problem): string[] {
  const failed = [problem.firstNumber, problem.lastNumber].map((number) =>
    store.builds.find(problem.builder, number),
  );
  const others = [...new Set(failed.flatMap((build) => build?.revision ?? []))]
    .flatMap((revision) => store.activity.latestOfRevision(revision, {}))
    .slice(0, BUILDS_TO_COMPARE)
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
