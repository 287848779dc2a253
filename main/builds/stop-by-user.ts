import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';

export interface StopDeps {
  readonly store: Pick<Store, 'builds' | 'transaction'>;
  readonly runner: { stop(build: Build, reason: string): void };
}

interface StopOptions {
  readonly reason?: string;
  /** If false, stopping a build that is already stopping also ends its `alwaysRun` steps. */
  readonly keepCleanUp: boolean;
}

/** Stops a build, and records the first user who asked for that. */
export function stopByUser(
  { store, runner }: StopDeps,
  build: Build,
  user: string,
  { reason, keepCleanUp }: StopOptions,
): void {
  if (keepCleanUp && build.result === null && build.stopReason !== null) return;
  store.transaction(() => {
    runner.stop(build, reason || `stopped by ${user}`);
    store.builds.update(build, { stoppedBy: build.stoppedBy ?? user });
  });
}
