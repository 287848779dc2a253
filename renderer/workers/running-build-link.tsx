import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { useList } from '../api/queries.ts';
import { BuildLink } from '../ui/build-link.tsx';

/**
 * A link to a worker's running build. The worker's view does not say if it is stopping, so that comes from its builder.
 */
export function RunningBuildLink({ build }: { build: BuildReference }): ReactNode {
  const builder = useList('builders').data?.find(({ name }) => name === build.builder);
  const stopping = builder?.running.find(({ number }) => number === build.number)?.stopping;
  return <BuildLink build={{ ...build, result: null, stopping }} />;
}
