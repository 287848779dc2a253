import { hasCheckout } from '../model/farm.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { refOf } from './ref-history.ts';

export type SourceTables = Pick<Store, 'builds' | 'buildsets' | 'commits' | 'refs'>;

/**
 * Whether a person asked for a branch or a revision that the repository is not known to have. It may be a typing
 * error, which says nothing about the code. A checkout that finds the source makes it known.
 */
export function namesUnknownSource(store: SourceTables, build: Build, repository: string | null): boolean {
  const asked = store.buildsets.get(build.buildset);
  if (asked.owner === null || asked.patch !== null || (asked.branch ?? asked.revision) === null) return false;
  if (repository === null || !hasCheckout(store.builds.definition(build.id).steps)) return false;
  if (store.buildsets.revisionOf(asked, { repository, branch: build.branch }) !== null) return false;
  const { revision } = build;
  if (revision === null) return store.refs.find(refOf(store, { ...build, repository }))?.deletedAt !== null;
  return !store.commits.has(repository, revision) && store.refs.entriesOf(repository, revision).length === 0;
}
