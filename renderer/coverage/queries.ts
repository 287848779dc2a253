import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { CoverageView, LineCounts } from '../../main/model/views/results/coverage.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { buildParams, buildPath } from '../api/paths.ts';
import { resource } from '../api/queries.ts';

export type CoveredBuild = BuildReference & { coverage?: LineCounts };

/** A build's coverage. Its totals are in the query's key, so it is fetched again only when a step has changed them. */
export function useCoverage(build: CoveredBuild, files?: number): UseQueryResult<CoverageView> {
  const key = `${buildPath(build)} ${JSON.stringify(build.coverage)}`;
  return useQuery({
    ...resource(['coverage', key], 'GET /builders/:name/builds/:number/coverage', {
      params: buildParams(build),
      query: { files, diff: 'true' },
    }),
    placeholderData: keepPreviousData,
  });
}
