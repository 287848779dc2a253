import { isFailure } from '../../model/result.ts';
import type { SharedFailure } from '../../model/views/results/project-status.ts';
import { Evidence, keyOf } from '../../problems/evidence.ts';
import { presentProblem } from '../../problems/present.ts';
import type { Status } from '../../status/repository-status.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';
import { clip } from '../../text/clip.ts';

const BUILDS_READ = 20;
const FAILURES_OF_BUILD = 10;
const FAILURES_LISTED = 10;
const MESSAGE_LENGTH = 300;

/** The builders whose verdict is a failure, even those that are building again. */
export function failingIn({ builders }: Status): Status['builders'] {
  return builders.filter(({ verdict }) => verdict?.result && isFailure(verdict.result));
}

/** Why a commit or a ref is red. The failures that most builds share come first. */
export function presentFailures(store: Store, status: Status, now: number): SharedFailure[] {
  const builds = failingIn(status)
    .slice(0, BUILDS_READ)
    .flatMap(({ verdict }) => (verdict?.build && store.builds.withId(verdict.build)) || []);
  const shared = new Map<string, SharedFailure>();
  for (const build of builds) {
    for (const failure of failuresOf(store, build)) {
      const key = failure.step === null ? failure.message : keyOf({ ...failure, step: failure.step });
      const earlier = shared.get(key);
      if (earlier) earlier.builds.push(...failure.builds);
      else shared.set(key, failure);
    }
  }
  return [...shared.values()]
    .sort((one, other) => other.builds.length - one.builds.length)
    .slice(0, FAILURES_LISTED)
    .map((failure) => ({ ...failure, ...causeOf(store, failure, builds, now) }));
}

function failuresOf(store: Store, build: Build): SharedFailure[] {
  const { builder, number, result, text } = build;
  const failures = new Evidence(store, build)
    .failures(FAILURES_OF_BUILD)
    .filter((failure) => !failure.result?.muted);
  const distinct = [...new Map(failures.map((failure) => [keyOf(failure), failure])).values()];
  const outsideSteps = { step: null, suite: '', test: null, message: text };
  return (distinct.length > 0 ? distinct : [outsideSteps]).map(({ step, suite, test, message }) => ({
    ...{ step, suite, test, problem: null, culprit: null, suspect: null, suspectCount: 0 },
    message: clip(message.trimStart(), MESSAGE_LENGTH).split('\n', 1).join(''),
    builds: [{ builder, number, result }],
  }));
}

/** Of the problems that a failure has opened on its builders, one with a culprit is preferred. */
function causeOf(store: Store, failure: SharedFailure, builds: Build[], now: number): Partial<SharedFailure> {
  const { step, suite, test } = failure;
  if (step === null) return {};
  const problems = builds
    .filter((build) => failure.builds.some(({ builder }) => builder === build.builder))
    .flatMap(
      (build) =>
        store.problems.at(build, build.problemBranch ?? build.branch ?? '', { step, suite, test }) ?? [],
    );
  const problem = problems.find(({ culprit }) => culprit !== null) ?? problems[0];
  if (!problem) return {};
  const { id, culprit, suspects, suspectCount } = presentProblem(store, problem, now);
  return { problem: id, culprit, suspectCount, suspect: (suspectCount === 1 && suspects[0]) || null };
}
