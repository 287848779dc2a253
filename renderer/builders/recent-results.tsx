import type { ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { buildStatus, isFailure, toneOf } from '../ui/status.tsx';

/** A builder's recent results, oldest on the left. A failure is taller as well as red. */
export function RecentResults({ builder: { recent } }: { builder: BuilderView }): ReactNode {
  if (recent.length === 0) return null;
  return (
    <div
      role="img"
      aria-label={`Newest first: ${recent.map(buildStatus).join(', ')}`}
      className="flex h-4 items-end gap-0.75"
    >
      {recent.toReversed().map((build) => (
        <span
          key={build.number}
          title={`#${build.number}, ${buildStatus(build)}`}
          data-tone={toneOf(buildStatus(build))}
          className={`w-1.5 rounded-xs bg-tone opacity-80 ${isFailure(build.result) ? 'h-4' : 'h-2.5'}`}
        />
      ))}
    </div>
  );
}
