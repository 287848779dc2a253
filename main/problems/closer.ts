import type { Clock } from '../concurrency/clock.ts';
import type { Resolution } from '../model/problem.ts';
import type { Build } from '../store/builds/builds.ts';
import type { ProblemScope } from '../store/problems/problems.ts';
import type { RefName } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';
import type { Bisector } from './bisection/bisector.ts';

interface Deps {
  readonly store: Pick<Store, 'problems' | 'transaction'>;
  readonly clock: Clock;
  readonly bisector: Pick<Bisector, 'wake'>;
  /** Whether the farm still has a builder, and a branch's pipeline still defines it. */
  readonly hasBuilder: (builder: string, branch: string | null) => boolean;
}

/** Closes the problems that no build will resolve, since their builder or branch is gone. */
export class ProblemCloser {
  constructor(private readonly deps: Deps) {}

  onBuildersChanged(): void {
    const { store, hasBuilder } = this.deps;
    const removed = store.problems.openScopes().filter(({ builder, branch }) => !hasBuilder(builder, branch));
    if (removed.length === 0) return;
    store.transaction(() => {
      for (const scope of removed) this.close(scope, 'builderRemoved');
    });
  }

  /** A build may outlast its builder, and open a problem as it ends. */
  onBuildFinished({ builder, branch }: Build): void {
    if (!this.deps.hasBuilder(builder, branch)) this.onBuildersChanged();
  }

  onRefDeleted({ repository, name }: RefName): void {
    this.close({ repository, branch: name }, 'branchDeleted');
  }

  /** This also ends the problems' bisections. */
  private close(scope: ProblemScope, resolution: Resolution): void {
    const { store, clock, bisector } = this.deps;
    if (store.problems.closeAll(scope, resolution, clock.now()) > 0) bisector.wake();
  }
}
