import type { TrustLevel } from '../../model/policy.ts';
import type { Repository } from '../../sdk/repository.ts';
import type { BuildSetup, WithStore } from '../context.ts';
import { trustLevelIn } from '../trust-level.ts';

export type AccessContext = BuildSetup &
  WithStore<'builds' | 'buildsets' | 'refs'> & { readonly repositories: ReadonlyMap<string, Repository> };

export interface CacheAccess {
  readonly repository: string | null;
  readonly level: TrustLevel;
  /** True for a clean force, which uses no cache or kept folder, and replaces those of its level. */
  readonly isClean: boolean;
}

/** What a build may use of what earlier builds left. It is known for good once its checkout has settled its branch. */
export async function cacheAccessOf({ store, build, repositories }: AccessContext): Promise<CacheAccess> {
  const current = store.builds.get(build.id);
  const { repository } = current;
  // A try always has a clean checkout, which says nothing about its caches.
  const { clean, patch } = store.buildsets.get(build.buildset);
  let defaultBranch = repository === null ? undefined : store.refs.defaultBranch(repository);
  if (repository !== null && defaultBranch === undefined) {
    // No poll has named it, and the default branch must not be taken for another.
    const tip = await repositories
      .get(repository)
      ?.resolve({ branch: null, revision: null })
      .catch(() => undefined);
    defaultBranch = tip?.branch ?? undefined;
  }
  return { repository, level: trustLevelIn(store, current, defaultBranch), isClean: clean && patch === null };
}
