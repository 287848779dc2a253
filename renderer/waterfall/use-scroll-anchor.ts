import { useLayoutEffect, useRef, type RefObject } from 'react';
import { buildPath } from '../api/paths.ts';
import { useHistoryEntry } from '../history/entry.ts';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import type { BuildBox, WaterfallLayout } from './layout.ts';

/** The layout to which the scroll position belongs. */
interface Drawn {
  builds: BuildBox[];
  isCurrent: boolean;
}

function footOf({ top, height }: BuildBox): number {
  return top + height;
}

/**
 * The waterfall grows at the top. Once the user has scrolled down, this holds what they read in place, also while they
 * are on another screen. The place is kept under `name`.
 */
export function useScrollAnchor(
  name: string,
  { builds }: WaterfallLayout,
  isCurrent: boolean,
): RefObject<HTMLDivElement | null> {
  const scroller = useRef<HTMLDivElement>(null);
  const keepScroll = useKeptScroll(name);
  useLayoutEffect(() => keepScroll(scroller.current), [keepScroll]);
  const { kept } = useHistoryEntry();

  useLayoutEffect(() => {
    const element = scroller.current;
    const { builds: before, isCurrent: wasCurrent } = (kept.get(name) as Drawn | undefined) ?? {
      builds,
      isCurrent,
    };
    kept.set(name, { builds, isCurrent } satisfies Drawn);
    // At the very top the view stays with the present, unless newer pages of the past are being put above it.
    if (!element || (element.scrollTop === 0 && wasCurrent)) return;

    const [anchor] = before
      .filter((box) => footOf(box) > element.scrollTop)
      .sort((a, b) => footOf(a) - footOf(b));
    if (!anchor) return;
    const moved = builds.find(({ build }) => buildPath(build) === buildPath(anchor.build));
    if (moved && footOf(moved) !== footOf(anchor)) element.scrollTop += footOf(moved) - footOf(anchor);
  }, [kept, name, builds, isCurrent]);

  return scroller;
}
