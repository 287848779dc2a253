import { keepPreviousData, useQueries, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { TestStatus } from '../../main/model/findings.ts';
import type { ArtifactView } from '../../main/model/views/builds/artifact.ts';
import type { StepView } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { DiagnosticView, TestDetail, TestPage } from '../../main/model/views/results/findings.ts';
import { buildParams, buildPath } from '../api/paths.ts';
import { type Key, type PagedQuery, resource, type Resource, usePages } from '../api/queries.ts';
import type { RowRange } from '../rows/row-heights.ts';

export const TESTS_PER_PAGE = 200;
/** Pages that have left the screen are soon forgotten, which keeps memory flat. */
const KEEP_MS = 5000;

export interface TestFilter {
  search: string;
  status: TestStatus | '';
  order: 'status' | 'slowest';
}

function findingsKey(build: BuildReference): Key {
  return ['findings', buildPath(build)];
}

function testPage(
  build: BuildReference,
  filter: TestFilter,
  page: number,
): Resource<'GET /builders/:name/builds/:number/tests'> {
  const cursor = page > 0 ? String(page * TESTS_PER_PAGE) : null;
  const query = { ...filter, status: filter.status || null, limit: TESTS_PER_PAGE, cursor };
  return resource(findingsKey(build), 'GET /builders/:name/builds/:number/tests', {
    params: buildParams(build),
    query,
  });
}

/** The first page of tests, which says how many match. The previous filter's page stays up while it loads. */
export function useFirstTests(build: BuildReference, filter: TestFilter): UseQueryResult<TestPage> {
  return useQuery({ ...testPage(build, filter, 0), placeholderData: keepPreviousData });
}

/** The pages after the first that hold these rows, by number. */
export function useLaterTests(
  build: BuildReference,
  filter: TestFilter,
  { start, end }: RowRange,
): Map<number, UseQueryResult<TestPage> | undefined> {
  const ends = [start, end - 1].map((row) => Math.floor(row / TESTS_PER_PAGE));
  const pages = [...new Set(ends)].filter((page) => page > 0);
  const results = useQueries({
    queries: pages.map((page) => ({
      ...testPage(build, filter, page),
      gcTime: KEEP_MS,
    })),
  });
  return new Map(pages.map((page, index) => [page, results[index]]));
}

export function useTest(build: BuildReference, id: number): UseQueryResult<TestDetail> {
  const params = { ...buildParams(build), id };
  return useQuery({
    ...resource(findingsKey(build), 'GET /builders/:name/builds/:number/tests/:id', { params }),
    gcTime: KEEP_MS,
  });
}

export function useDiagnostics(build: BuildReference): PagedQuery<DiagnosticView[]> {
  return usePages(findingsKey(build), 'GET /builders/:name/builds/:number/diagnostics', {
    params: buildParams(build),
    query: { limit: 200 },
  });
}

export function useArtifacts(build: BuildReference): PagedQuery<ArtifactView[]> {
  return usePages(findingsKey(build), 'GET /builders/:name/builds/:number/artifacts', {
    params: buildParams(build),
    query: { limit: 200 },
  });
}

/** The row of a failed step's first compiler error. */
export function useFirstError(build: BuildReference, step: StepView): number | undefined {
  const { data } = useQuery({
    ...resource(findingsKey(build), 'GET /builders/:name/builds/:number/diagnostics', {
      params: buildParams(build),
      query: { step: step.name, limit: 1 },
    }),
    enabled: step.result === 'failure' && step.diagnostics.errors > 0,
  });
  return data?.items[0]?.row ?? undefined;
}
