import type { DraftFile } from '../views/starting/try.ts';

export const MAX_PATCH_BYTES = 32 * 1024 * 1024;

/** Work that is not committed, as a difference from a revision that the repository has. */
export interface Patch {
  readonly repository: string;
  readonly base: string;
  readonly data: Buffer;
}

/** Work that may become a patch. */
export interface Draft {
  files(): Promise<DraftFile[]>;
  /** In the form that `Repository.commitPatch` takes. */
  patch(excluded: readonly string[]): Promise<Buffer>;
}

/** Provides a draft for the length of a call, and then deletes its temporary files. */
export type WithDraft = <Value>(use: (draft: Draft) => Promise<Value>) => Promise<Value>;
