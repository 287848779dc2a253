import { type TrustLevel, trustLevelOf } from '../model/policy.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Store } from '../store/store.ts';

/** The level of trust of a build or a build set. A revision that was asked for without a branch may be on any. */
export function trustLevelIn(
  store: Pick<Store, 'refs' | 'buildsets'>,
  source: Build | Buildset,
  defaultBranch = source.repository === null ? undefined : store.refs.defaultBranch(source.repository),
): TrustLevel {
  const { branch, revision } = source;
  const { scheduler } = 'buildset' in source ? store.buildsets.get(source.buildset) : source;
  return trustLevelOf(source, {
    isOfDefaultBranch: branch === (defaultBranch ?? null) || (branch === null && revision === null),
    // Only the owner's try has no scheduler, since everybody else's comes through one.
    isOwnersTry: scheduler === null,
  });
}
