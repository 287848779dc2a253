import type { Mute } from '../store/problems/mutes.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import { bisectedFor } from './bisection/shared-bisection.ts';

type Tables = Pick<Store, 'builds' | 'commitRanges' | 'flakes' | 'problems'>;

/**
 * True if a problem counts as flaky. A flaky test can be broken too, so an earlier flake does not count once a
 * culprit is found, or after a second failure in a row.
 */
export function isFlaky(store: Tables, problem: Problem): boolean {
  const { builder, suite, test, failures, openedAt } = problem;
  const { bisection } = bisectedFor(store, problem);
  if (bisection === 'found' || bisection === 'range') return false;
  if (bisection === 'flaky' || problem.resolution === 'flaked') return true;

  const revisionOf = (number: number | null): string | null | undefined =>
    number === null ? null : store.builds.find(builder, number)?.revision;
  const failed = revisionOf(problem.lastNumber);
  if (test === null) {
    const passed = [problem.goodNumber, problem.resolution === 'passed' ? problem.resolvedNumber : null];
    return typeof failed === 'string' && passed.map(revisionOf).includes(failed);
  }
  return store.flakes.isFlaky(builder, { suite, name: test }, openedAt, failures > 1 ? failed : null);
}

export function muteOf(
  { mutes }: Pick<Store, 'mutes'>,
  { builder, suite, test }: Problem,
  now: number,
): Mute | undefined {
  return test === null ? undefined : mutes.of(builder, { suite, name: test }, now);
}
