export const MAX_CHANGES_IN_PUSH = 1000;

export interface NewChange {
  readonly repository: string | null;
  readonly who: string;
  readonly revision: string | null;
  /** Null stands for the default branch. */
  readonly branch: string | null;
  readonly onDefaultBranch: boolean;
  readonly category: string | null;
  readonly files: readonly string[];
  readonly comments: string;
  readonly committedAt: number;
  /** The id of a newer change on its branch that came first, and whose builds therefore cover this one. */
  readonly overtakenBy?: number | null;
}

export interface Change extends NewChange {
  readonly id: number;
  readonly receivedAt: number;
}

/** A change with only its first files and the start of its message. */
export interface ChangeExcerpt extends Change {
  readonly fileCount: number;
  readonly commentsLength: number;
}

/** How much of a change to give. */
export interface ExcerptSize {
  readonly files: number;
  /** In UTF-16 units. */
  readonly comments: number;
}

/** The query with which the command line and the desktop shell ask for builds and changes. They show little of them. */
export const BRIEF_CHANGES = { files: 10, changes: 10, comments: 1000 };
