import { memo, type ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { BuilderColumn } from '../activity/columns.ts';
import { FoldButton } from '../activity/folding.tsx';
import { BuilderBadge, LastBuild } from '../builders/builder-state.tsx';
import { matrixStatus } from '../builders/matrix-status.ts';
import { ForceButton } from '../commands/force-buttons.tsx';
import { Badge } from '../ui/badge.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';

export const ColumnHeading = memo(function ColumnHeading({ column }: { column: BuilderColumn }): ReactNode {
  const { name, builders, folds } = column;
  const isMatrix = builders.length > 1;
  return (
    <>
      <div className="-mb-1 flex items-center justify-between">
        <h2 className="flex min-w-0 leading-6">
          {isMatrix ? <Line text={name} className="font-medium" /> : <BuilderLink name={name} />}
        </h2>
        <ForceButton builder={name} variant="quiet" />
      </div>
      <div className="flex h-6 items-center gap-1.5 overflow-hidden text-sm whitespace-nowrap">
        {isMatrix ? <MatrixResult builders={builders} /> : <LastBuild builder={builders[0]} />}
        {!isMatrix && <BuilderBadge builder={builders[0]} compact />}
        <div className="ml-auto">{folds && <FoldButton matrix={folds} />}</div>
      </div>
    </>
  );
});

function MatrixResult({ builders }: { builders: BuilderView[] }): ReactNode {
  if (builders.every(({ notRunHere, lastBuild }) => notRunHere !== null && !lastBuild))
    return <Badge>not run here</Badge>;
  const { status, text } = matrixStatus(builders.flatMap(({ lastBuild }) => lastBuild ?? []));
  return (
    <>
      <StatusIcon status={status} />
      <Line text={text} className="font-medium" />
    </>
  );
}
