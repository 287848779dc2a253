import { type RefCallback, useCallback } from 'react';
import { useHistoryEntry } from './entry.ts';

interface Offset {
  left: number;
  top: number;
}

const USER_INPUT = ['wheel', 'pointerdown', 'keydown'];

/** Gives the ref for an element that Back and Forward scroll to where it was. `name` must be unique on the screen. */
export function useKeptScroll(name: string): RefCallback<HTMLElement> {
  const { kept } = useHistoryEntry();
  return useCallback(
    (element) => {
      if (!element) return;
      const key = `scroll of ${name}`;
      const save = (): unknown => kept.set(key, { left: element.scrollLeft, top: element.scrollTop });
      const cancel = restore(element, kept.get(key) as Offset | undefined, () =>
        element.addEventListener('scroll', save),
      );
      return () => {
        cancel();
        element.removeEventListener('scroll', save);
      };
    },
    [kept, name],
  );
}

/** The contents may still be loading, so this tries again as they change, until it arrives or the user takes over. */
function restore(element: HTMLElement, offset: Offset | undefined, onDone: () => void): () => void {
  const input = new AbortController();
  const contents = new MutationObserver(attempt);
  function cancel(): void {
    input.abort();
    contents.disconnect();
  }
  function finish(): void {
    cancel();
    onDone();
  }
  function attempt(): void {
    if (offset) element.scrollTo(offset);
    // Offsets are fractional on a zoomed or dense screen.
    if (!offset || Math.hypot(element.scrollLeft - offset.left, element.scrollTop - offset.top) < 2) finish();
  }

  contents.observe(element, { childList: true, subtree: true });
  for (const type of USER_INPUT)
    window.addEventListener(type, finish, { signal: input.signal, passive: true });
  attempt();
  return cancel;
}
