import type { ReactNode } from 'react';
import type { TrendBuild } from '../../main/model/views/builds/trends.ts';
import { BuildLink } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';

/**
 * Links to the selected build and its commit. The chart's tooltip cannot hold links, since it moves with the pointer.
 */
export function BuildLine({ builder, build }: { builder: string; build: TrendBuild | undefined }): ReactNode {
  return (
    <div className="flex h-6 items-center gap-3 text-sm">
      {build && (
        <span className="shrink-0">
          <BuildLink build={{ builder, ...build }}>#{build.number}</BuildLink>
        </span>
      )}
      {build?.revision && <CommitLink {...build} revision={build.revision} />}
    </div>
  );
}
