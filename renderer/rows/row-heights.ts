export interface RowRange {
  start: number;
  /** The row after the last. */
  end: number;
}

/** Rows are taken to have the usual height until they are drawn and found to be taller. */
export interface RowHeights {
  count: number;
  usual: number;
  /** The heights of the rows that are taller than usual, by row, in ascending order. */
  taller: ReadonlyMap<number, number>;
}

/** The offset of a row's top. For row `count`, it is the height of all rows. */
export function offsetOf(row: number, { usual, taller }: RowHeights): number {
  let offset = row * usual;
  for (const [index, height] of taller) {
    if (index >= row) break;
    offset += height - usual;
  }
  return offset;
}

export function rowAt(offset: number, { usual, taller }: RowHeights): number {
  let extra = 0;
  for (const [index, height] of taller) {
    const top = index * usual + extra;
    if (offset < top) break;
    if (offset < top + height) return index;
    extra += height - usual;
  }
  return Math.floor((offset - extra) / usual);
}

/** Records the heights of the rows from `start` on. Returns the same map if none has changed. */
export function withMeasured(
  { usual, taller }: RowHeights,
  start: number,
  measured: number[],
): RowHeights['taller'] {
  const heights = measured.map((height, index) => [start + index, Math.max(height, usual)] as const);
  if (heights.every(([row, height]) => height === (taller.get(row) ?? usual))) return taller;
  const all = [...new Map([...taller, ...heights])];
  return new Map(all.filter(([, height]) => height > usual).sort(([first], [second]) => first - second));
}
