import { isFailure } from '../model/result.ts';
import type { BuildFilter } from '../store/builds/build-filter.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { verdictOfBuilder } from './builder-status.ts';
import type { HistoryTables } from './ref-history.ts';

export interface Failure {
  readonly build: Build;
  /** True if its builder passes on its branch by now, as it may have done all along if the commit was an old one. */
  readonly isPassingNow: boolean;
}

/** The builds whose verdict is a failure, the last to end first. */
export function latestFailures(
  store: HistoryTables & Pick<Store, 'builds'>,
  filter: BuildFilter,
  limit: number,
): Failure[] {
  return store.verdicts.failedBuilds(filter, limit).map((id) => {
    const build = store.builds.get(id);
    const present = verdictOfBuilder(store, build.builder, { branches: [build.branch] });
    return { build, isPassingNow: present !== undefined && !isFailure(present.result) };
  });
}
