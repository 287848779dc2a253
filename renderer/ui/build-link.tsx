import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildProgress } from '../../main/model/build-state.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { buildPath } from '../api/paths.ts';
import { buildName } from '../format/text.ts';
import { buildStatus, StatusIcon } from './status.tsx';
import { NumberedName } from './text.tsx';

type Build = BuildReference & BuildProgress;

/** The accessible name of a link to a build. */
export function describeBuild(build: Build): string {
  return `${buildName(build)}, ${buildStatus(build)}`;
}

interface BuildLinkProps {
  build: Build;
  label?: string;
  /** Stands in for the build's name where the builder goes without saying. */
  children?: ReactNode;
}

export function BuildLink({ build, label = describeBuild(build), children }: BuildLinkProps): ReactNode {
  return (
    <Link
      href={buildPath(build)}
      aria-label={label}
      title={label}
      className="inline-flex min-h-6 max-w-full items-center gap-1.5 align-middle font-medium hover:underline"
    >
      <StatusIcon status={buildStatus(build)} />
      <span className="flex min-w-0 tabular-nums">
        {children ? <span className="truncate">{children}</span> : <NumberedName name={buildName(build)} />}
      </span>
    </Link>
  );
}

export function BuildLinks({ builds }: { builds: Build[] }): ReactNode {
  return (
    <div className="flex max-h-24 flex-wrap gap-x-3 overflow-y-auto text-sm">
      {builds.map((build) => (
        <BuildLink key={buildPath(build)} build={build} />
      ))}
    </div>
  );
}
