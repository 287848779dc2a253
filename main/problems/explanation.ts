import { policyOf } from '../model/policy.ts';
import { shortRevision } from '../model/revision.ts';
import type { ExplanationView, FailureView } from '../model/views/problem.ts';
import type { Build } from '../store/builds.ts';
import type { Slices } from '../store/history.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { Evidence, type Failure } from './evidence.ts';
import { presentProblem } from './present.ts';
import { isFlaky } from './standing.ts';
import { failureExcerpt } from './failure-excerpt.ts';
import { branchOf } from './problem-branch.ts';

type Tables = Pick<
  Store,
  | 'activity'
  | 'builds'
  | 'buildsets'
  | 'changes'
  | 'commitRanges'
  | 'findings'
  | 'flakes'
  | 'logs'
  | 'mutes'
  | 'patches'
  | 'problems'
  | 'steps'
>;

type Standing = Pick<FailureView, 'standing' | 'detail'> & { problem?: Problem };

const FAILURES_WEIGHED = 200;
const FAILURES_LISTED = 10;
const ORDER: FailureView['standing'][] = ['new', 'unknown', 'known', 'flaky', 'muted'];

/** What failed in a build, the lines that matter, and whether each failure is new. */
export function* explain(store: Tables, build: Build, now: number): Slices<ExplanationView> {
  const { builder, number, result, text } = build;
  const evidence = new Evidence(store, build);
  const compare =
    policyOf(build).baseline === 'branch' ? againstBranch(store, build) : againstBase(store, build);
  const weighed: (Standing & { failure: Failure })[] = [];
  for (const failure of evidence.failures(FAILURES_WEIGHED)) {
    weighed.push({ failure, ...excuse(store, failure, compare(failure)) });
    yield;
  }
  weighed.sort((a, b) => ORDER.indexOf(a.standing) - ORDER.indexOf(b.standing));
  const failures: FailureView[] = [];
  for (const { failure, standing, detail, problem } of weighed.slice(0, FAILURES_LISTED)) {
    const { step, suite, test, message } = failure;
    failures.push({
      ...{ step, suite, test, message, standing, detail },
      ...(yield* failureExcerpt(store, failure)),
      problem: problem ? presentProblem(store, problem, now) : null,
    });
  }
  return { builder, number, result, text, failures, failureCount: evidence.countFailures() };
}

function excuse(store: Tables, { result }: Failure, standing: Standing): Standing {
  const { problem } = standing;
  if (result?.muted)
    return { standing: 'muted', detail: 'It is muted, and does not fail the build.', problem };
  if (!(problem ? isFlaky(store, problem) : result?.flaky)) return standing;
  return { standing: 'flaky', detail: 'It has both passed and failed on one revision.', problem };
}

function againstBranch(store: Tables, build: Build): (failure: Failure) => Standing {
  const branch = build.problemBranch ?? branchOf(store, build);
  return (failure) => {
    const problem = branch === undefined ? undefined : store.problems.at(build, branch, failure);
    if (!problem) return { standing: 'unknown', detail: '' };
    const { firstNumber, goodNumber, isNewTest } = problem;
    if (firstNumber !== build.number)
      return { standing: 'known', detail: `It has failed since #${firstNumber}.`, problem };
    const before = isNewTest ? `It did not run in #${goodNumber}.` : `It passed in #${goodNumber}.`;
    return { standing: 'new', detail: goodNumber === null ? 'No earlier build passed it.' : before, problem };
  };
}

/** The builder's latest build stands in for the base of a pull request, and for a try's if that was never built. */
function againstBase(store: Tables, build: Build): (failure: Failure) => Standing {
  const { patch } = store.buildsets.get(build.buildset);
  const revision = patch === null ? '' : store.patches.baseOf(patch);
  const ofBase = store.builds.ofRevision(build.builder, revision, 5);
  const others = [...ofBase, store.builds.lastVerdict(build.builder)].flatMap((each) =>
    each ? new Evidence(store, each) : [],
  );
  return (failure) => {
    const other = others.find((each) => each.outcomeOf(failure) !== 'unknown');
    if (!other)
      return {
        standing: 'unknown',
        detail: revision && `It was not run on the base, ${shortRevision(revision)}.`,
      };
    const { number, problemBranch } = other.build;
    const where = ofBase.includes(other.build)
      ? `on the base, in #${number}`
      : `${policyOf(build).baseline}, in #${number}`;
    const outcome = other.outcomeOf(failure);
    if (outcome !== 'failed')
      return { standing: 'new', detail: `It ${outcome === 'passed' ? 'passed' : 'did not run'} ${where}.` };
    const problem =
      problemBranch === null ? undefined : store.problems.at(other.build, problemBranch, failure);
    return { standing: 'known', detail: `It also failed ${where}.`, problem };
  };
}
