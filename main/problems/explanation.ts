import { policyOf } from '../model/policy.ts';
import { shortRevision } from '../model/source/revision.ts';
import type { ExplanationView, FailureView } from '../model/views/results/problem.ts';
import { lastBuildOf } from '../status/builder-status.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Slices } from '../store/history.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { buildsAtOrBefore } from './earlier-builds.ts';
import { Evidence, type Failure } from './evidence.ts';
import { presentProblem } from './present.ts';
import { isFlaky } from './standing.ts';
import { failureExcerpt } from './failure-excerpt.ts';
import { branchOf, problemIn } from './problem-branch.ts';

type Tables = Pick<
  Store,
  | 'activity'
  | 'builds'
  | 'buildsets'
  | 'changes'
  | 'commitRanges'
  | 'commits'
  | 'findings'
  | 'flakes'
  | 'logs'
  | 'mutes'
  | 'patches'
  | 'problems'
  | 'refs'
  | 'stepEnvironments'
  | 'steps'
  | 'verdicts'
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
    weighed.push({ failure, ...withMuteOrFlake(store, builder, failure, compare(failure), now) });
    yield;
  }
  weighed.sort((a, b) => ORDER.indexOf(a.standing) - ORDER.indexOf(b.standing));
  const failures: FailureView[] = [];
  for (const { failure, standing, detail, problem } of weighed.slice(0, FAILURES_LISTED)) {
    const { step, suite, test, message } = failure;
    failures.push({
      ...{ step, suite, test, message, standing, detail },
      file: failure.result?.file ?? null,
      line: failure.result?.line ?? null,
      ...(yield* failureExcerpt(store, failure)),
      problem: problem ? presentProblem(store, problem, now) : null,
    });
  }
  return { builder, number, result, text, failures, failureCount: evidence.countFailures() };
}

function withMuteOrFlake(
  store: Tables,
  builder: string,
  { result }: Failure,
  standing: Standing,
  now: number,
): Standing {
  const { problem } = standing;
  if (result?.muted) {
    const detail = store.mutes.of(builder, result, now)
      ? 'It is muted, and does not fail the build.'
      : 'It was muted at the time, and did not fail the build.';
    return { standing: 'muted', detail, problem };
  }
  if (!(problem ? isFlaky(store, problem) : result?.flaky)) return standing;
  return { standing: 'flaky', detail: 'It has both passed and failed on one revision.', problem };
}

function againstBranch(store: Tables, build: Build): (failure: Failure) => Standing {
  return (failure) => {
    const problem = problemIn(store, build, failure);
    if (!problem) return { standing: 'unknown', detail: '' };
    const { firstNumber, goodNumber, isNewTest } = problem;
    const name = (number: number): string => {
      const other = store.builds.find(build.builder, number);
      const branch = other && branchOf(store, other);
      return branch && branch !== problem.branch ? `#${number}, on ${branch}` : `#${number}`;
    };
    if (firstNumber !== build.number)
      return { standing: 'known', detail: `It has failed since ${name(firstNumber)}.`, problem };
    if (goodNumber === null) return { standing: 'new', detail: 'No earlier build passed it.', problem };
    const good = store.builds.find(build.builder, goodNumber);
    const pass = good ? new Evidence(store, good).passInWords(failure) : 'passed';
    return {
      standing: 'new',
      detail: `It ${isNewTest ? 'did not run' : pass} in ${name(goodNumber)}.`,
      problem,
    };
  };
}

/** A try or a pull request is compared with its nearest built ancestor, or else with the builder's own status. */
function againstBase(store: Tables, build: Build): (failure: Failure) => Standing {
  const { builder } = build;
  const { patch } = store.buildsets.get(build.buildset);
  const base = patch === null ? '' : store.patches.baseOf(patch);
  const ofBase = store.builds.ofRevision(builder, base, 5);
  const ancestors = buildsAtOrBefore(store, { ...build, revision: base || build.revision });
  const others = [...ofBase, ...ancestors, lastBuildOf(store, builder)].flatMap((each) =>
    each ? new Evidence(store, each) : [],
  );
  return (failure) => {
    const own = build.problemBranch === null ? undefined : problemIn(store, build, failure);
    // An exception is the farm's failure to run the step, such as for a secret that it may not have.
    if (!failure.result && failure.record.result === 'exception')
      return {
        standing: 'unknown',
        detail: 'The step could not run, which says nothing about the work.',
        problem: own,
      };
    const other = others.find((each) => each.outcomeOf(failure) !== 'unknown');
    if (!other) {
      const detail = base && `It was not run on the base, ${shortRevision(base)}.`;
      return { standing: 'unknown', detail, problem: own };
    }
    const place = ofBase.includes(other.build) ? 'on the base' : policyOf(build).baseline;
    const where = `${place}, in #${other.build.number}`;
    const outcome = other.outcomeOf(failure);
    if (outcome !== 'failed')
      return {
        standing: 'new',
        detail: `It ${outcome === 'passed' ? other.passInWords(failure) : 'did not run'} ${where}.`,
        problem: own,
      };
    const problem = problemIn(store, other.build, failure) ?? own;
    return { standing: 'known', detail: `It also failed ${where}.`, problem };
  };
}
