import { useDraft } from '../configure/drafts.ts';
import type { PatchTarget, Work } from './work.ts';

/** All that has been chosen and typed for a try that is not started yet. */
export interface TryDraft {
  work?: Work;
  /** What is typed for a patch, even if it has not been applied. */
  target?: PatchTarget;
  excluded?: string[];
  /**
   * The builders whose checkbox differs from the default. The default may change, as the work is edited and read again.
   */
  toggledBuilders?: string[];
  reason?: string;
}

/** Gives the draft, a function that changes some of it, and one that begins another. It survives a reload. */
export function useTryDraft(): [TryDraft, (fields: TryDraft) => void, (draft?: TryDraft) => void] {
  const [draft = {}, setDraft] = useDraft<TryDraft>('try');
  return [draft, (fields) => setDraft({ ...draft, ...fields }), setDraft];
}
