import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { headOf, isWithin, refOf, segmentsOf } from './ref-history.ts';

/**
 * The builds of a commit, oldest first, whichever ref they were for and whoever asked. For a builder that has not
 * built the commit itself, they are the builds of a later commit that covered its change.
 */
export function buildsOfCommit(
  { builds }: Pick<Store, 'builds'>,
  repository: string | null,
  revision: string,
): Build[] {
  const own = builds.ofCommit(repository, revision);
  const builders = new Set(own.map(({ builder }) => builder));
  const covering = builds
    .coveringCommit(repository, revision)
    .filter(({ builder }) => !builders.has(builder));
  return [...own, ...covering].sort((one, other) => one.id - other.id);
}

/** The branch by which a build's commit is best known: the default branch once that has it, or else the build's own. */
export function branchOfCommit(store: Pick<Store, 'refs'>, build: Build): string | null {
  const { repository, revision, branch } = build;
  if (repository === null || revision === null) return branch;
  const trunk = refOf(store, { repository, branch: null });
  const segments = [...segmentsOf(store, headOf(store, trunk))];
  const entries = store.refs.entriesOf(repository, revision).filter(({ isShared }) => isShared);
  return entries.some((entry) => isWithin(segments, entry))
    ? trunk.name
    : (branch ?? entries[0]?.ref ?? null);
}
