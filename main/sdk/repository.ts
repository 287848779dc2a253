import type { z } from 'zod';
import type { Clock } from '../concurrency/clock.ts';
import type { NewChange } from '../model/source/change.ts';
import type { Patch, WithDraft } from '../model/source/patch.ts';
import type { CommitFile } from '../model/pipeline.ts';
import type { CheckoutRequest, Step } from './step.ts';

export type PolledChange = Omit<NewChange, 'repository' | 'category'> & Partial<Pick<NewChange, 'category'>>;

export type CommitText = Pick<NewChange, 'comments' | 'files'>;

export interface Revision {
  readonly branch: string | null;
  readonly revision: string;
}

export interface Wanted {
  readonly branch: string | null;
  readonly revision: string | null;
  /** The newest change of a build that changes asked for, with how long its scheduler waits for quiet. CVS builds by this. */
  readonly lastChange?: { readonly committedAt: number; readonly quietSeconds: number };
}

/** The branch that a working folder comes from. */
export interface Origin {
  readonly branch: string | null;
  /** False for a guess, where the folder's address is not the repository's. */
  readonly isSure: boolean;
}

export interface Poll<Position> {
  readonly position: Position;
  readonly changes: PolledChange[];
  readonly defaultBranch?: string;
  /** A message about a part that could not be read, and is left for the next poll. */
  readonly warning?: string;
}

export interface Commit {
  readonly revision: string;
  /** The first parent is the one on the same branch. */
  readonly parents: readonly string[];
  readonly who: string;
  /** The first line of its message. */
  readonly summary: string;
  readonly committedAt: number;
}

/** The history of a repository in which a revision is the same commit on every branch, as the master last fetched it. */
export interface CommitGraph {
  fetch(): Promise<void>;
  /** Each branch with its tip, and the whole ref of each tag. */
  refs(): Promise<{ branches: ReadonlyMap<string, string>; tags: readonly string[] }>;
  /** Each of `tips`, and up to `limit` of their ancestors that no `known` commit has. Children come first. */
  commits(tips: readonly string[], known: readonly string[], limit: number): Promise<Commit[]>;
}

/** A file, a link or a submodule of a commit. */
export interface TreeEntry {
  readonly path: string;
  /** A value that changes whenever the entry's content or mode changes. */
  readonly version: string;
  /** True if the entry affects other paths too, as a submodule or an attributes file does. */
  readonly affectsOthers: boolean;
}

/**
 * One repository, through the adapter for its version control system. Expected failures are `UserError`s.
 * Outside git, a revision may mean something only together with its `branch`.
 */
export interface Repository<Position = unknown> {
  /** The repository's commit graph. Without one, the history of a branch is the order of its changes. */
  readonly graph?: CommitGraph;
  /** The changes since `position`, oldest first. With no position, it only finds one. */
  poll(position: Position | null, options?: { pullRequests: boolean }): Promise<Poll<Position>>;
  /** Settles what "the default branch", "the latest" or an abbreviated revision stand for now. */
  resolve(wanted: Wanted): Promise<Revision>;
  /** The branches as last seen, without asking the origin. */
  branches(): Promise<string[]>;
  /** Gives the branch of a working folder. Only systems in which the folder's address shows its branch have this. */
  originOf?(location: string): Origin;
  /** Which of a working folder's revisions the repository has. */
  knownRevisions(revisions: readonly string[], branch?: string | null): Promise<Set<string>>;
  /** The branches and tags whose history has a revision, as last seen. None has that of a try or a pull request. */
  holdersOf(revision: string, branch?: string | null): Promise<string[]>;
  /** Whether a branch or tag, or with null the default branch, holds a revision that has just been resolved. */
  holds(revision: Revision): Promise<boolean>;
  /** Applies someone's patch file, stripping `level` folders from its paths. */
  draft(base: string, patch: Buffer, level: number, branch?: string | null): WithDraft;
  /** Gives a revision that holds the patch, and can be checked out. The same patch gives the same one. */
  commitPatch(patch: Patch, branch?: string | null): Promise<string>;
  /** The commits that `bad` has and `good` lacks, newest first. A repository without this method cannot be bisected. */
  commitsBetween?(good: string, bad: string, limit: number): Promise<Commit[]>;
  /** The files of a commit that match the globs. A repository without this method cannot have a pipeline. */
  files?(commit: Revision, globs: readonly string[]): Promise<CommitFile[]>;
  /** A commit's whole message and its files, without asking the origin. Undefined for one that is not at hand. */
  textOf?(revision: string): Promise<CommitText | undefined>;
  /** Lists every entry of a commit. A repository without this method cannot have its builds reused. */
  entriesOf?(revision: string): Promise<TreeEntry[]>;
  /** What a commit changed, against its first parent, or else all that changed `since` another. */
  diff?(revision: string, since?: string): AsyncIterable<Buffer>;
  /** `patch` is that of a try, from which its revision can be made again. */
  checkout(
    step: Step,
    revision: Revision,
    request: CheckoutRequest & { untrusted?: boolean; patch?: Patch },
  ): Promise<void>;
}

export interface RepositoryContext {
  /** The folder of `farm.yaml`. */
  readonly home: string;
  /** A folder for this repository alone, whose contents may be deleted at any time. */
  readonly cache: string;
  /** Aborted when the master shuts down. */
  readonly signal: AbortSignal;
  readonly clock: Clock;
  secret(name: string): Promise<string>;
  /** Calls a plugin's function. */
  call(name: string, ...args: unknown[]): unknown;
}

export interface RepositoryType<Options = unknown> {
  readonly options: z.ZodType<Options>;
  /** Where it is, without any password. */
  address(options: Options): string;
  /** The program that the master and the workers need for it, where that is not git. */
  client?(options: Options): string;
  open(options: Options, context: RepositoryContext): Repository;
}
