import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { TestName } from '../../main/model/findings.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type {
  DiffView,
  ExplanationView,
  FlakyTestView,
  MuteView,
  ProblemView,
  TestHistoryView,
} from '../../main/model/views/results/problem.ts';
import { buildParams, namedPath, withQuery } from '../api/paths.ts';
import { type PagedQuery, resource, usePages } from '../api/queries.ts';

export function problemPath(id: number): string {
  return `/problems/${id}`;
}

export function testPath(builder: string, { suite, name }: TestName): string {
  return withQuery(`${namedPath('builders', builder)}/test-history`, { suite, name });
}

export function useProblems(state: ProblemView['state']): PagedQuery<ProblemView[]> {
  return usePages(['problems'], 'GET /problems', { query: { state } });
}

export function useProblem(id: number): UseQueryResult<ProblemView> {
  return useQuery(resource(['problems'], 'GET /problems/:id', { params: { id } }));
}

export function useCulpritDiff(id: number): UseQueryResult<DiffView> {
  return useQuery(resource(['diff'], 'GET /problems/:id/diff', { params: { id } }));
}

export function useExplanation(build: BuildReference): UseQueryResult<ExplanationView> {
  return useQuery(
    resource(['problems'], 'GET /builders/:name/builds/:number/explanation', { params: buildParams(build) }),
  );
}

export function useTestHistory(builder: string, { suite, name }: TestName): UseQueryResult<TestHistoryView> {
  return useQuery(
    resource(['problems'], 'GET /builders/:name/test-history', {
      params: { name: builder },
      query: { suite, name },
    }),
  );
}

export function useFlakyTests(builder?: string): UseQueryResult<FlakyTestView[]> {
  const options = resource(['problems'], 'GET /flaky-tests', { query: { builder } });
  return useQuery({ ...options, select: ({ items }) => items });
}

export function useMutes(): UseQueryResult<MuteView[]> {
  return useQuery({ ...resource(['problems'], 'GET /mutes'), select: ({ items }) => items });
}
