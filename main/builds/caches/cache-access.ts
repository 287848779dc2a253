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

/**
 * Which caches and kept folders a build may use. The answer depends on the build's branch, so it is final only
 * after the checkout.
 */
export async function cacheAccessOf({ store, build, repositories }: AccessContext): Promise<CacheAccess> {
  const current = store.builds.get(build.id);
  const { repository } = current;
  // A try always has `clean` set for the sake of its checkout, but it may still use caches.
  const { clean, patch } = store.buildsets.get(build.buildset);
  let defaultBranch = repository === null ? undefined : store.refs.defaultBranch(repository);
  if (repository !== null && defaultBranch === undefined) {
    // No poll has recorded the default branch yet. Ask the repository, or a build of that branch would get the
    // lower trust level of other branches.
    const tip = await repositories
      .get(repository)
      ?.resolve({ branch: null, revision: null })
      .catch(() => undefined);
    defaultBranch = tip?.branch ?? undefined;
  }
  return { repository, level: trustLevelIn(store, current, defaultBranch), isClean: clean && patch === null };
}
