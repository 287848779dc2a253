// Browsers cut an element off at some millions of pixels, and a log can be a hundred times as tall. So the
// scrolled element is capped, and `shift` says how much of the log lies hidden above it. Wheel and keys leave
// the shift alone and so move row by row. A drag of the scroll bar changes it in proportion.

const MAX_HEIGHT = 4_000_000;
/** A scroll by more pixels than this is a drag of the scroll bar. One frame of wheel or keys moves less. */
const JUMP = 2000;
/** Near each end the shift is fixed, so that the scroll bar and the log reach their ends together. */
const EDGE = 100_000;

export interface Position {
  scrollTop: number;
  shift: number;
}

interface Extent {
  /** The height of all rows together. */
  height: number;
  viewHeight: number;
}

export function contentHeight(height: number): number {
  return Math.min(height, MAX_HEIGHT);
}

function measure({ height, viewHeight }: Extent): { hidden: number; range: number } {
  const shown = contentHeight(height);
  return { hidden: height - shown, range: Math.max(0, shown - viewHeight) };
}

function share(part: number, whole: number): number {
  return Math.min(1, Math.max(0, part / whole));
}

/** The position with `wanted` pixels above the view, or as near to that as the ends allow. */
export function positionAt(wanted: number, extent: Extent): Position {
  const { hidden, range } = measure(extent);
  const offset = Math.max(0, Math.min(wanted, range + hidden));
  const shift = hidden && Math.round(hidden * share(offset - EDGE, range - 2 * EDGE + hidden));
  return { scrollTop: offset - shift, shift };
}

/** Where the view is once the user has scrolled. Put the element's `scrollTop` there if it differs. */
export function scrollTo(scrollTop: number, from: Position, extent: Extent): Position {
  const { hidden, range } = measure(extent);
  if (hidden === 0) return { scrollTop, shift: 0 };

  const middle = range - 2 * EDGE;
  if (Math.abs(scrollTop - from.scrollTop) > JUMP) {
    return { scrollTop, shift: Math.round(hidden * share(scrollTop - EDGE, middle)) };
  }

  const runsOutAbove = scrollTop < EDGE / 2 && from.shift > 0;
  const runsOutBelow = scrollTop > range - EDGE / 2 && from.shift < hidden;
  if (!runsOutAbove && !runsOutBelow) return { scrollTop, shift: from.shift };

  // The scroll bar would end before the log does: move it back, under the same rows.
  return positionAt(scrollTop + from.shift, extent);
}
