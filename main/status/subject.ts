import type { Source } from '../model/buildset.ts';
import { type Farm, repositoriesOf } from '../model/farm.ts';
import { type Classified, policyOf } from '../model/policy.ts';
import type { HistoryEntry } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';
import { isAbout, refOf } from './ref-history.ts';

/** A build, or a request, of one builder. */
export interface Asked extends Source, Classified {
  readonly builder: string;
  /** 1 if a person chose the revision, which may then be of any age. */
  readonly isChosen: number;
}

/** What a build or a request is about. */
export interface Subject {
  readonly repository: string;
  readonly ref: string;
  readonly revision: string | null;
  readonly countsForBranches: number;
  /** The entries of ref histories that have its revision. */
  readonly entries: readonly HistoryEntry[];
  /** True if no revision places the build or request in a history, so that it is about the ref's current head. */
  readonly isAboutHead: boolean;
}

export function subjectOf(
  store: Pick<Store, 'commits' | 'refs' | 'verdicts'>,
  farm: Farm,
  asked: Asked,
): Subject {
  const { revision, branch } = asked;
  const { repository, name } = refOf(store, { repository: repositoryOf(store, farm, asked), branch });
  const isStored = revision !== null && store.commits.has(repository, revision);
  // Git finds a tag by its bare name too. Such a build is of no branch, though it names one.
  const isOfNoBranch = isStored && branch !== null && !store.refs.find({ repository, name });
  const countsForBranches = Number(policyOf(asked).countsForBranches && !isOfNoBranch);
  const all = revision === null ? [] : store.refs.entriesOf(repository, revision);
  const entries = all.filter((entry) => isAbout({ ref: name, countsForBranches }, entry));
  // A commit that was forced by its id counts for the default branch only if that branch contains the commit.
  const ref = branch !== null || entries.some((entry) => entry.ref === name) ? name : entries.at(-1)?.ref;
  const hasOwnPlace =
    revision !== null && (entries.length > 0 || isStored || (asked.isChosen === 1 && repository !== ''));
  return { repository, ref: ref ?? name, revision, countsForBranches, entries, isAboutHead: !hasOwnPlace };
}

/**
 * A build learns its repository at its checkout, which may be still to come, or have failed. A builder with no
 * checkout stays with the repository whose changes it has built, so that a force can replace that verdict.
 */
function repositoryOf(
  { verdicts }: Pick<Store, 'verdicts'>,
  farm: Farm,
  { repository, builder }: Asked,
): string | null {
  return repository ?? repositoriesOf(farm, builder)[0] ?? verdicts.latest(builder)?.repository ?? null;
}
