import type { Problem } from '../../store/problems/problems.ts';
import type { Store } from '../../store/store.ts';

type Tables = Pick<Store, 'commitRanges' | 'problems'>;

/** The problem whose bisection answers for this one: itself, or the same failure on another builder or branch. */
export function bisectedFor(store: Tables, problem: Problem): Problem {
  const { bisection } = problem;
  if (bisection === 'running' || bisection === 'found' || bisection === 'range') return problem;
  const others = store.problems.bisectedElsewhere(problem).filter((other) => answers(store, other, problem));
  const solved = others.find(({ culprit }) => culprit !== null);
  return solved ?? (bisection === null ? others[0] : undefined) ?? problem;
}

/** Whether another problem's bisection has found, or may yet find, what this one's would. */
export function answers({ commitRanges }: Tables, other: Problem, { commitRange }: Problem): boolean {
  if (commitRange === null) return false;
  if (other.commitRange === commitRange || other.bisection === 'running') return true;
  return other.culprit !== null && commitRanges.commits(commitRange, [other.culprit]).length > 0;
}
