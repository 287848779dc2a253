import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { useList } from '../api/queries.ts';
import { BuildLink } from '../ui/build-link.tsx';

/** A worker only names its builds. Their builders say whether they are stopping. */
export function RunningBuildLink({ build }: { build: BuildReference }): ReactNode {
  const builder = useList('builders').data?.find(({ name }) => name === build.builder);
  const stopping = builder?.running.find(({ number }) => number === build.number)?.stopping;
  return <BuildLink build={{ ...build, result: null, stopping }} />;
}
