import type { WorkingCopy } from '../../model/working-copy.ts';
import type { PolledChange, Revision, Wanted } from '../../sdk/repository.ts';
import type { Layout } from './layout.ts';
import type { Site } from './site.ts';

export type LoggedChange = Omit<PolledChange, 'onDefaultBranch'>;

export interface News<Position> {
  readonly position: Position;
  /** Oldest first. */
  readonly changes: LoggedChange[];
  /** All that are known to exist. */
  readonly branches: readonly string[];
  readonly warning?: string;
}

/** What a version control system with a client on each worker must tell the shared machinery. */
export interface Adapter<Position = unknown> {
  /** The folders in which its client keeps records. The first is at the top of every tree. */
  readonly metadata: readonly [string, ...string[]];
  readonly layout: Layout;
  /** As written in `farm.yaml`. Sites fill its secret in. */
  readonly password?: string;
  /** With no position, it only finds one. */
  poll(master: Site, position: Position | null): Promise<News<Position>>;
  /** Gives a revision that exists, in its one proper form. The branch has been settled. */
  resolve(master: Site, wanted: Wanted): Promise<Revision>;
  /** Whether the branch holds a resolved revision. Needed where `resolve` also finds those of other branches. */
  holds?(master: Site, revision: Revision): Promise<boolean>;
  /** A branch's latest revisions, as a clone would name them. Only for systems whose clones have commits of their own. */
  history?(master: Site, branch: string | null): Promise<string[]>;
  /** Checks out into the site's folder, which does not exist yet. */
  create(site: Site, revision: Revision): Promise<void>;
  /** Takes what `create` made to any revision of any branch, and undoes edits. If it fails, `create` is next. */
  update(site: Site, revision: Revision): Promise<void>;
  /** As `create`, with no records. Needed where they are in more than one folder. */
  export?(site: Site, revision: Revision): Promise<void>;
}

/** A developer's working folder, as its client describes it. */
export interface Workspace {
  /** Where it was checked out from. */
  readonly location: string | null;
  /** Only where the location does not say. */
  readonly branch?: string;
  /** Its revisions, newest first. */
  readonly history: string[];
  /** The options of a repository that builds it. */
  readonly entry: WorkingCopy['entry'];
  /** Those of `history` that have been pushed. All, by default. */
  pushed?(): Promise<string[]>;
  /** Writes the tree of a revision into a folder that does not exist yet. */
  restore(revision: string, target: Site): Promise<void>;
  /** Paths from its top, with none that is ignored. An untracked folder stands for all that is in it. */
  files(): Promise<{ versioned: string[]; untracked: string[] }>;
}

export interface WorkspaceType {
  /** The `type` of its repositories. */
  readonly system: string;
  /** As for an adapter. */
  readonly metadata: readonly string[];
  /** Whether a folder inside a tree can stand for a tree of its own, so that a developer may name the top. */
  readonly hasSubtrees?: boolean;
  /** The top of the tree that holds this folder, where finding the first of `metadata` does not tell. */
  topOf?(folder: Site): Promise<string | undefined>;
  read(top: Site): Promise<Workspace>;
}
