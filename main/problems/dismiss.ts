import type { Clock } from '../concurrency/clock.ts';
import { UserError } from '../errors/user-error.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import type { Bisector } from './bisection/bisector.ts';

interface Deps {
  readonly store: Pick<Store, 'problems' | 'transaction'>;
  readonly clock: Clock;
  readonly bisector: Pick<Bisector, 'wake'>;
}

/** Closes a problem that no build will resolve, such as that of a test that is skipped. This also ends its bisection. */
export function dismissProblem({ store, clock, bisector }: Deps, { id, resolvedAt }: Problem): void {
  if (resolvedAt !== null) throw new UserError('conflict', `Problem ${id} is already resolved.`);
  store.problems.update(id, { resolvedAt: clock.now(), resolution: 'dismissed' });
  bisector.wake();
}

/** Closes those of the problems that are open, in one transaction, and gives their ids. */
export function dismissOpen(deps: Deps, problems: readonly Problem[]): number[] {
  const open = problems.filter(({ resolvedAt }) => resolvedAt === null);
  deps.store.transaction(() => {
    for (const problem of open) dismissProblem(deps, problem);
  });
  return open.map(({ id }) => id);
}
