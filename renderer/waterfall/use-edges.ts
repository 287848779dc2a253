import { useEffect, useEffectEvent, type DOMAttributes, type RefObject } from 'react';

export type Edge = 'oldest' | 'newest';

function isNear(edge: Edge, { scrollTop, scrollHeight, clientHeight }: HTMLElement): boolean {
  return (edge === 'newest' ? scrollTop : scrollHeight - scrollTop - clientHeight) < clientHeight / 3;
}

/** Calls back when the view nears an edge. `unfilled` is the height of a chart that may grow to fill the view. */
export function useEdges(
  scroller: RefObject<HTMLElement | null>,
  unfilled: number | null,
  onNear: (edge: Edge) => void,
): Pick<DOMAttributes<HTMLElement>, 'onScroll' | 'onWheel'> {
  const fill = useEffectEvent(() => onNear('oldest'));
  useEffect(() => {
    if (unfilled !== null && unfilled < (scroller.current?.clientHeight ?? 0)) fill();
  }, [scroller, unfilled]);

  return {
    onScroll({ currentTarget: element }) {
      // Adding or dropping a page scrolls the view too, which in a short chart could reach the other edge and load
      // again.
      if (element.scrollHeight < 3 * element.clientHeight) return;
      for (const edge of ['oldest', 'newest'] as const) if (isNear(edge, element)) onNear(edge);
    },
    onWheel({ currentTarget: element, deltaX, deltaY }) {
      const edge = deltaY > 0 ? 'oldest' : 'newest';
      if (Math.abs(deltaY) > Math.abs(deltaX) && isNear(edge, element)) onNear(edge);
    },
  };
}
