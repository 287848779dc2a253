import { useState, type ReactNode } from 'react';
import { ChooseWork } from './choose-work.tsx';
import { type TryDraft, useTryDraft } from './draft.ts';
import { Review } from './review.tsx';
import type { Work } from './work.ts';

/** The browser's storage holds only a few megabytes. */
const MAX_KEPT_PATCH_LENGTH = 1_000_000;

export function TryScreen(): ReactNode {
  const [draft, update, begin] = useTryDraft();
  const [work, setWork] = useState(draft.work);

  function change(next: Work | undefined, keep: (draft: TryDraft) => void): void {
    setWork(next);
    const isLarge = next && 'patch' in next.request && next.request.patch.length > MAX_KEPT_PATCH_LENGTH;
    keep({ work: isLarge ? undefined : next });
  }

  const choose = (next: Work | undefined): void => change(next, begin);
  if (!work) return <ChooseWork onChoose={choose} />;
  return <Review key={work.title} work={work} onChoose={choose} onApply={(next) => change(next, update)} />;
}
