import type { LineCounts } from '../../main/model/views/coverage.ts';

export function percentOf({ lines, covered }: LineCounts): number {
  return (100 * covered) / lines;
}

/** With one decimal. Only the whole is shown as 100%. */
export function formatPercent(percent: number): string {
  return `${Number((percent < 100 ? Math.min(percent, 99.9) : percent).toFixed(1))}%`;
}
