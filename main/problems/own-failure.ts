import type { FailedRun } from '../model/problem.ts';
import type { Build } from '../store/builds/builds.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import type { Store } from '../store/store.ts';
import { earlierBuilds, type EarlierBuildsStore } from './earlier-builds.ts';
import { Evidence } from './evidence.ts';
import { problemIn } from './problem-branch.ts';

type OwnFailureStore = EarlierBuildsStore & Pick<Store, 'buildsets' | 'findings' | 'problems' | 'steps'>;

/**
 * True if a step that has failed tests would fail without them too. The exit status cannot tell. So if the step
 * last failed with no failed test, that cause is assumed to remain, unless the step stopped early then and has got
 * further now.
 */
export function hasOwnFailure(store: OwnFailureStore, build: Build, run: FailedRun): boolean {
  const subject = { step: run.step, suite: '', test: null };
  const nearest = earlierBuilds(store, build)
    .map((each) => new Evidence(store, each))
    .find((each) => each.outcomeOf(subject) !== 'unknown');
  if (nearest?.outcomeOf(subject) !== 'failed') return false;
  const problem = problemIn(store, nearest.build, subject);
  if (problem?.resolution === 'dismissed') return false;
  if (!run.hasRunToTheEnd) return true;

  const failed = nearest.step(run.step);
  const lastGood = store.builds.find(build.builder, problem?.goodNumber ?? 0);
  const usualCount = countTests(lastGood && new Evidence(store, lastGood).step(run.step));
  const stoppedEarly =
    failed?.hasIncompleteTests === 1 || countTests(failed) < Math.min(Math.max(usualCount, 1), run.testCount);
  return !stoppedEarly;
}

function countTests(step: StepRecord | undefined): number {
  return step ? step.passed + step.failed + step.skipped : 0;
}
