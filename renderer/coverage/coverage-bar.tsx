import type { ReactNode } from 'react';
import type { LineCounts } from '../../main/model/views/results/coverage.ts';
import { percentOf } from './percent.ts';

/** A bar of the covered share. It has no accessible name, since the figures are shown beside it. */
export function CoverageBar({ counts }: { counts: LineCounts }): ReactNode {
  return (
    <div data-tone="bad" className="h-1.5 min-w-0 flex-1 overflow-hidden rounded-full bg-tone-line">
      <div style={{ width: `${percentOf(counts)}%` }} className="h-full bg-(--series-good)" />
    </div>
  );
}
