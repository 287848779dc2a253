import { stateOfPoller } from '../changes/poller-state.ts';
import { type Classified, type TrustLevel, trustLevelOf } from '../model/policy.ts';
import type { Source } from '../model/buildset.ts';
import type { Store } from '../store/store.ts';

/** The level of trust of a build or a build set. A revision that was asked for without a branch may be on any. */
export function trustLevelIn(store: Pick<Store, 'settings'>, source: Source & Classified): TrustLevel {
  const { repository, branch, revision } = source;
  const defaultBranch =
    repository === null ? undefined : stateOfPoller(store, repository).get()?.defaultBranch;
  return trustLevelOf(source, branch === null ? revision === null : branch === defaultBranch);
}
