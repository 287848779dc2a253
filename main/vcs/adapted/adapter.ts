import type { WorkingCopy } from '../../model/source/working-copy.ts';
import type { PolledChange, Revision, Wanted } from '../../sdk/repository.ts';
import type { ClientFolder } from './client-folder.ts';
import type { Layout } from './layout.ts';

export type LoggedChange = Omit<PolledChange, 'onDefaultBranch'>;

export interface PollResult<Position> {
  readonly position: Position;
  /** Oldest first. */
  readonly changes: LoggedChange[];
  /** All the branches that are known to exist. */
  readonly branches: readonly string[];
  readonly warning?: string;
}

/**
 * The commands of a version control system whose client runs on each worker. Modes, polling and tries are shared
 * code.
 */
export interface Adapter<Position = unknown> {
  /** The folders in which its client keeps metadata. The first is at the top of every tree. */
  readonly metadata: readonly [string, ...string[]];
  readonly layout: Layout;
  /** The password as written in `farm.yaml`. `ClientFolder.password` fills its secret in. */
  readonly password?: string;
  /** Finds the changes since `position`. With no position, it only finds the present one. */
  poll(master: ClientFolder, position: Position | null): Promise<PollResult<Position>>;
  /** Gives a revision that exists, in its canonical form. The default branch has already been filled in. */
  resolve(master: ClientFolder, wanted: Wanted): Promise<Revision>;
  /** Whether the branch holds a resolved revision. Needed where `resolve` also finds those of other branches. */
  holds?(master: ClientFolder, revision: Revision): Promise<boolean>;
  /** A branch's latest revisions, as a clone would name them. Only for systems whose clones have commits of their own. */
  history?(master: ClientFolder, branch: string | null): Promise<string[]>;
  /** Checks out into a folder that does not exist yet. */
  create(dir: ClientFolder, revision: Revision): Promise<void>;
  /**
   * Updates a checkout to any revision of any branch, and undoes edits. If it fails, the caller starts over with
   * `create`.
   */
  update(dir: ClientFolder, revision: Revision): Promise<void>;
  /** Like `create`, without the client's metadata. Needed where the metadata is in more than one folder. */
  export?(dir: ClientFolder, revision: Revision): Promise<void>;
}

/** A developer's working folder, as its client describes it. */
export interface Workspace {
  /** Where it was checked out from. */
  readonly location: string | null;
  /** The checked-out branch, where the location does not show it. */
  readonly branch?: string;
  /** Its revisions, newest first. */
  readonly history: string[];
  /** The options of a repository that builds it. */
  readonly entry: WorkingCopy['entry'];
  /** The revisions of `history` that have been pushed. Without this method, all of them have. */
  pushed?(): Promise<string[]>;
  /** Writes the tree of a revision into a folder that does not exist yet. */
  restore(revision: string, target: ClientFolder): Promise<void>;
  /**
   * The paths of its files, relative to its top, without ignored ones. An untracked folder stands for all that is
   * in it.
   */
  files(): Promise<{ versioned: string[]; untracked: string[] }>;
}

export interface WorkspaceType {
  /** The `type` of its repositories. */
  readonly system: string;
  /** The folders in which the client keeps its metadata. */
  readonly metadata: readonly string[];
  /** Whether a folder inside a tree can stand for a tree of its own, so that a developer may name the top. */
  readonly hasSubtrees?: boolean;
  /** The top of the tree that holds this folder, where finding the first of `metadata` does not tell. */
  topOf?(folder: ClientFolder): Promise<string | undefined>;
  read(top: ClientFolder): Promise<Workspace>;
}
