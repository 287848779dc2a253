const BLOCKS = '▁▂▃▄▅▆▇█';
const WIDTH = 40;

/**
 * Draws values as a row of bars, which start at zero, or with `isCloseUp` at the least value. If there are
 * many values, each bar is the mean of several.
 */
export function sparkline(values: readonly (number | null)[], isCloseUp = false): string {
  const width = Math.min(values.length, WIDTH);
  const edge = (bar: number): number => Math.floor((bar * values.length) / width);
  const means = Array.from({ length: width }, (_, bar) => {
    const known = values.slice(edge(bar), edge(bar + 1)).filter((value) => value !== null);
    return known.length === 0 ? null : known.reduce((sum, value) => sum + value) / known.length;
  });
  const known = means.filter((mean) => mean !== null);
  const shown = isCloseUp ? known : [0, ...known];
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  // Means of equal values may differ by a rounding error.
  return means
    .map((mean) =>
      mean === null
        ? ' '
        : BLOCKS[
            Math.round(
              ((mean - low) / (high - low > Math.abs(high) * 1e-9 ? high - low : Infinity)) *
                (BLOCKS.length - 1),
            )
          ],
    )
    .join('');
}
