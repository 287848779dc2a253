import type { ReactNode } from 'react';
import { Hunks } from './hunks.tsx';
import { splitDiff } from './split-diff.ts';

/** The changes to each file of a diff, under its name. Its parent does the scrolling. */
export function FileDiffs({ diff }: { diff: string }): ReactNode {
  return splitDiff(diff).map(({ path, hunks }, index) => (
    <div key={index}>
      <div className="bg-canvas px-3 py-1 text-sm font-medium">{path}</div>
      <Hunks diff={hunks} />
    </div>
  ));
}
