import type { Mute } from '../store/problems/mutes.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';

/** A confirmed culprit outweighs an earlier flake: a flaky test can be broken too. */
export function isFlaky({ flakes, builds }: Pick<Store, 'builds' | 'flakes'>, problem: Problem): boolean {
  const { builder, suite, test, bisection, openedAt } = problem;
  if (bisection === 'flaky') return true;
  if (bisection === 'found' || bisection === 'range') return false;
  if (test !== null) return flakes.isFlaky(builder, { suite, name: test }, openedAt);

  const revisionOf = (number: number | null): string | null | undefined =>
    number === null ? null : builds.find(builder, number)?.revision;
  const agree = (passed: number | null, failed: number): boolean =>
    typeof revisionOf(passed) === 'string' && revisionOf(passed) === revisionOf(failed);
  return agree(problem.goodNumber, problem.firstNumber) || agree(problem.resolvedNumber, problem.lastNumber);
}

export function muteOf(
  { mutes }: Pick<Store, 'mutes'>,
  { builder, suite, test }: Problem,
  now: number,
): Mute | undefined {
  return test === null ? undefined : mutes.of(builder, { suite, name: test }, now);
}
