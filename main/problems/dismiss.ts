import type { Clock } from '../concurrency/clock.ts';
import { UserError } from '../errors/user-error.ts';
import type { Problem } from '../store/problems/problems.ts';
import type { Store } from '../store/store.ts';
import type { Bisector } from './bisection/bisector.ts';

interface Deps {
  readonly store: Pick<Store, 'problems'>;
  readonly clock: Clock;
  readonly bisector: Pick<Bisector, 'wake'>;
}

/** Closes a problem that no build will resolve, such as that of a test that is skipped. This also ends its bisection. */
export function dismissProblem({ store, clock, bisector }: Deps, { id, resolvedAt }: Problem): void {
  if (resolvedAt !== null) throw new UserError('conflict', `Problem ${id} is already resolved.`);
  store.problems.update(id, { resolvedAt: clock.now(), resolution: 'dismissed' });
  bisector.wake();
}
