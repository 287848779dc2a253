import type { LineCounts } from '../../main/model/views/results/coverage.ts';

export function percentOf({ lines, covered }: LineCounts): number {
  return (100 * covered) / lines;
}

/** A percentage with one decimal. Anything below 100 is shown as at most 99.9%, so that 100% always means all. */
export function formatPercent(percent: number): string {
  return `${Number((percent < 100 ? Math.min(percent, 99.9) : percent).toFixed(1))}%`;
}
