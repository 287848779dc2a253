/** A commit, as the API takes it. */
export interface Commit {
  readonly who: string;
  readonly revision: string;
  readonly branch: string | null;
  readonly files: readonly string[];
  readonly comments: string;
  readonly when: string;
}

/** How a hook starts Headrace. The hook adds its own name and arguments. */
export interface Launch {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** One run of a hook. */
export interface HookCall {
  readonly root: string;
  /** The hook's name, and then the arguments that its system gave it. */
  readonly args: readonly string[];
  readonly readInput: () => Promise<string>;
  /** Whether the files are to be named from the repository's root, even where its folders are branches. */
  readonly keepsPaths: boolean;
}

/** The commit hooks of one version control system. */
export interface HookSystem {
  isRoot(folder: string): Promise<boolean>;
  /** Where, apart from the versioned files, a hook may keep something. */
  privateFolder(root: string): Promise<string>;
  /** `install` and `remove` each give a line for the user about every file that they changed. */
  install(root: string, launch: Launch): Promise<string[]>;
  remove(root: string): Promise<string[]>;
  /** The hook that tries what is being pushed, in a system that has one. */
  readonly prePush?: Pick<HookSystem, 'install' | 'remove'>;
  /** The commits that a hook was called for, oldest first. */
  commits(call: HookCall): Promise<Commit[]>;
}
