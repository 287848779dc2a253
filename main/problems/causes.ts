import { PROBLEMS_COUNTED_BY_CAUSE } from '../model/problem.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { bisectedFor } from './bisection/shared-bisection.ts';
import { keyOf } from './evidence.ts';
import { isFlaky } from './standing.ts';

/** No commit is blamed for a flaky failure, unless a bisection is looking for one. */
export function isBlameless(bisected: Problem, flaky: boolean): boolean {
  return flaky && bisected.bisection !== 'running';
}

/** Until a culprit tells them apart, the problems that began in the same commits are taken to have one cause. */
export function causeOf(bisected: Problem, flaky: boolean): string {
  const { culprit, commitRange, repository, branch } = bisected;
  if (culprit !== null) return `commit ${culprit}`;
  if (commitRange !== null && !isBlameless(bisected, flaky)) return `range ${commitRange}`;
  return `subject ${JSON.stringify([repository, branch])} ${keyOf(bisected)}`;
}

export function countOpenCauses(
  store: Pick<Store, 'builds' | 'commitRanges' | 'flakes' | 'problems'>,
): number {
  const newest = { before: Number.MAX_SAFE_INTEGER, limit: PROBLEMS_COUNTED_BY_CAUSE };
  const causes = store.problems
    .list({ state: 'open' }, newest)
    .map((problem) => causeOf(bisectedFor(store, problem), isFlaky(store, problem)));
  return new Set(causes).size;
}
