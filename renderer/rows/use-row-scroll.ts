import { useEffectEvent, useLayoutEffect, useState, type UIEvent } from 'react';
import { useKeptState } from '../history/use-kept-state.ts';
import { offsetOf, rowAt, withMeasured, type RowHeights, type RowRange } from './row-heights.ts';
import { contentHeight, positionAt, scrollTo, type Position } from './scroll-map.ts';

/** The pixels of tolerance, since scroll positions are fractional on a zoomed or dense screen. */
const SLACK = 2;
const OVERSCAN_ROWS = 20;

/** The end and a row stay in view as the rows grow, until the user scrolls. */
type Place = 'end' | { row: number } | Position;

export interface RowScroll {
  /** The rows to draw, which are more than those in view. */
  range: RowRange;
  firstInView: number;
  following: boolean;
  follow: () => void;
  /** Scrolls to a row, unless it is in view. */
  reveal: (row: number) => void;
  frame: {
    height: number;
    /** The offset at which the first row of `range` is drawn. */
    top: number;
    scroller: HTMLElement | null;
    setScroller: (element: HTMLElement | null) => void;
    setList: (element: HTMLElement | null) => void;
    onScroll: (event: UIEvent<HTMLElement>) => void;
  };
}

/**
 * Scrolls through any number of rows, of which only some are drawn. Give the result to `RowScroller`. Back returns to
 * the place that is kept under `name`.
 */
export function useRowScroll(
  name: string,
  count: number,
  usual: number,
  start: 'end' | { row: number },
): RowScroll {
  const [scroller, setScroller] = useState<HTMLElement | null>(null);
  const [list, setList] = useState<HTMLElement | null>(null);
  const [viewHeight, setViewHeight] = useState(0);
  const [taller, setTaller] = useKeptState<RowHeights['taller']>(`heights in ${name}`, new Map());
  const [place, setPlace] = useKeptState<Place>(`place in ${name}`, start);

  const heights = { count, usual, taller };
  const extent = { height: offsetOf(count, heights), viewHeight };
  const end = positionAt(Infinity, extent);
  const isPinned = place === 'end' || 'row' in place;
  const position =
    place === 'end'
      ? end
      : 'row' in place
        ? positionAt(offsetOf(place.row, heights) - Math.round(viewHeight / 3), extent)
        : place;
  const offset = position.scrollTop + position.shift;
  const first = rowAt(offset, heights);
  const last = rowAt(offset + viewHeight, heights);
  const range = { start: Math.max(0, first - OVERSCAN_ROWS), end: Math.min(count, last + OVERSCAN_ROWS) };

  const measure = useEffectEvent(() => {
    if (!scroller || !list) return;
    setViewHeight(scroller.clientHeight);
    const drawn = [...list.children].map((row) => row.clientHeight);
    const measured = { ...heights, taller: withMeasured(heights, range.start, drawn) };
    setTaller(measured.taller);
    // Rows above the view that turn out taller must not push down what is being read.
    const pushed = offsetOf(first, measured) - offsetOf(first, heights);
    if (isPinned || pushed === 0) return;
    const held = positionAt(offset + pushed, { height: offsetOf(count, measured), viewHeight });
    scroller.scrollBy({ top: held.scrollTop - position.scrollTop });
    setPlace(held);
  });

  // An observer reports once when it starts, before the paint, so this also measures each new range.
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => measure());
    for (const element of [scroller, list]) if (element) observer.observe(element);
    return () => observer.disconnect();
  }, [scroller, list, range.start]);

  const restore = useEffectEvent(() => {
    // Not returned: it is a promise in newer browsers, and React would take that for a clean-up function.
    scroller?.scrollTo({ top: position.scrollTop });
  });
  useLayoutEffect(() => restore(), [scroller]);

  useLayoutEffect(() => {
    if (isPinned) scroller?.scrollTo({ top: position.scrollTop });
  }, [scroller, isPinned, position.scrollTop]);

  function onScroll({ currentTarget: element }: UIEvent<HTMLElement>): void {
    if (isPinned && Math.abs(element.scrollTop - position.scrollTop) < SLACK) return;
    // Measured again, because a resize scrolls the element before the observer reports it.
    const current = { ...extent, viewHeight: element.clientHeight };
    const next = scrollTo(element.scrollTop, position, current);
    if (next.scrollTop !== element.scrollTop) element.scrollTo({ top: next.scrollTop });

    const atEnd = next.scrollTop >= positionAt(Infinity, current).scrollTop - SLACK;
    const movedUp = next.scrollTop < position.scrollTop - SLACK;
    setPlace(atEnd || (place === 'end' && !movedUp) ? 'end' : next);
  }

  return {
    range,
    firstInView: first,
    following: place === 'end' || end.scrollTop === 0,
    follow: () => setPlace('end'),
    reveal: (row) => setPlace(row > first && row < last ? position : { row }),
    frame: {
      height: contentHeight(extent.height),
      top: offsetOf(range.start, heights) - position.shift,
      scroller,
      setScroller,
      setList,
      onScroll,
    },
  };
}
