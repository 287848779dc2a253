/** An edge of something drawn. `placeMarks` gives it its `y`. */
export interface Mark {
  time: number;
  /** This mark must lie at least `distance` below the given mark, which comes earlier in the list. */
  below?: { mark: Mark; distance: number };
  /** 1 at the top of a build and -1 at its bottom, so that idle time can be recognised. */
  opens?: 1 | -1;
}

export interface Fold {
  top: number;
  idleMs: number;
}

export interface Tick {
  y: number;
  time: number;
}

export interface TimeAxis {
  yOf: (mark: Mark) => number;
  height: number;
  folds: Fold[];
  ticks: Tick[];
}

export const FOLD_HEIGHT = 22;
const FOLD_MARGIN = 8;
const FOLD_AFTER_MS = 60_000;
const TICK_SPACING = 48;

/** The height of a duration: nearly linear for seconds and logarithmic for hours, so that both fit on one screen. */
function heightOf(ms: number, zoom: number): number {
  return 48 * 3 ** zoom * Math.log1p(ms / 20_000);
}

export interface AxisOptions {
  /** Each level triples the height of time. Below zero, steps that passed are left out too. */
  zoom?: number;
  /** The pixels left free above the present. */
  headroom?: number;
}

/**
 * Lays marks on one axis that runs from `now` down into the past. The axis stretches wherever a mark
 * needs room, and for every column at once, so what lies higher never happened earlier.
 */
export function placeMarks(marks: Mark[], now: number, { zoom = 0, headroom = 0 }: AxisOptions): TimeAxis {
  // The sort is stable, which keeps marks of one instant in the order given.
  const ordered = marks.toSorted((first, second) => second.time - first.time);
  const places = new Map<Mark, number>();
  const yOf = (mark: Mark): number => Math.round(places.get(mark) ?? 0);
  const folds: Fold[] = [];
  const ticks: Tick[] = [];

  let time = Math.max(now, ordered[0]?.time ?? now);
  let y = headroom;
  let running = 0;
  for (const mark of ordered) {
    const gap = time - mark.time;
    if (running > 0) {
      y += heightOf(gap, zoom);
    } else if (gap < FOLD_AFTER_MS) {
      y += Math.min(heightOf(gap, zoom), FOLD_MARGIN);
    } else {
      folds.push({ top: Math.round(y) + FOLD_MARGIN, idleMs: gap });
      y += FOLD_MARGIN + FOLD_HEIGHT;
    }
    if (mark.below) y = Math.max(y, (places.get(mark.below.mark) ?? 0) + mark.below.distance);

    places.set(mark, y);
    time = mark.time;
    running += mark.opens ?? 0;

    const last = ticks.at(-1);
    const isNew = !last || gap >= FOLD_AFTER_MS || last.time - time >= 1000;
    const hasRoom = !last || y - last.y >= TICK_SPACING;
    if (isNew && hasRoom) ticks.push({ y: yOf(mark), time });
  }
  return { yOf, height: Math.ceil(y), folds, ticks };
}
