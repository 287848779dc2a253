import type { WithDraft } from './patch.ts';

/** The facts by which a developer's folder is matched to one of the farm's repositories. */
export interface Provenance {
  /** The version control system, named as in a repository's `type`. */
  readonly system: string;
  /** Where it was checked out from. */
  readonly location?: string | null;
  readonly branch?: string | null;
  /** The working copy's revisions, from the current revision backwards. */
  readonly history: readonly string[];
}

/** A developer's own folder. Nothing here writes to it. */
export interface WorkingCopy extends Provenance {
  readonly root: string;
  /** The options of a repository that builds it. */
  readonly entry: Readonly<Record<string, string | undefined>>;
  /** The commit that a name such as a branch's or `HEAD~2` stands for here, in a system that has such names. */
  findRevision?(name: string): Promise<string | undefined>;
  /** The newest of `history` that has been pushed, for when the farm cannot be asked what it has. */
  newestPushed(): Promise<string>;
  /** What differs from a revision: unpushed commits, edits, and if wanted the untracked files that are not ignored. */
  draft(base: string, wanted: { readonly untracked: boolean }): WithDraft;
}
