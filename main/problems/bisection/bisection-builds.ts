import type { Submission } from '../../model/buildset.ts';
import { policyOf } from '../../model/policy.ts';
import type { Outcome } from '../../model/problem.ts';
import type { Queue } from '../../queue/queue.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Problem } from '../../store/problems/problems.ts';
import type { CommitRange } from '../../store/problems/commit-ranges.ts';
import type { Store } from '../../store/store.ts';
import type { Evidence } from '../evidence.ts';

/** A priority is a head start in minutes, so this puts a bisection behind whatever is submitted in the next century. */
const LOWEST_PRIORITY = -100 * 366 * 24 * 60;

/** The failed build that a bisection's builds repeat on other revisions. Retention may have deleted the first failure. */
export function referenceBuildOf(
  { builds }: Pick<Store, 'builds'>,
  { builder, firstNumber, lastNumber }: Problem,
): Build | undefined {
  return builds.find(builder, firstNumber) ?? builds.find(builder, lastNumber);
}

/** Asks for a build that differs from the reference build only in its commit. */
export function submitBisectionBuild(
  store: Pick<Store, 'buildsets'>,
  queue: Pick<Queue, 'submit'>,
  reference: Build,
  commitRange: CommitRange,
  commit: Pick<Submission, 'revision' | 'definitions'>,
): void {
  const original = store.buildsets.get(reference.buildset);
  const buildset = queue.submit({
    builders: [reference.builder],
    reason: `bisecting the failure of #${reference.number}`,
    commitRange: commitRange.id,
    repository: commitRange.repository,
    branch: reference.branch,
    ...commit,
    exact: true,
    untrusted: policyOf(reference).isConfined,
    priority: LOWEST_PRIORITY,
    properties: original.properties,
    schedulerProperties: { ...original.schedulerProperties, scheduler: original.scheduler ?? '' },
  });
  store.buildsets.copyOtherRevisions(original, store.buildsets.get(buildset));
}

/** What a bisection build shows of a problem. */
export function outcomeIn(problem: Problem, evidence: Evidence, reference: Evidence): Outcome {
  const outcome = evidence.outcomeOf(problem);
  // If an earlier step also failed, the result says nothing: a commit that does not compile fails its tests too.
  const expected = reference.failedBefore(problem.step);
  const hasOtherFailure = evidence.failedBefore(problem.step).some((step) => !expected.includes(step));
  if (outcome === 'absent') return problem.isNewTest && !hasOtherFailure ? 'passed' : 'unknown';
  return outcome === 'failed' && hasOtherFailure ? 'unknown' : outcome;
}
