import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { SlowestTestsView, TrendsView } from '../../main/model/views/builds/trends.ts';
import { namedPath } from '../api/paths.ts';
import { type Key, resource } from '../api/queries.ts';

export const RANGES = [
  { value: '30', text: 'Last 30 builds', limit: 30 },
  { value: '', text: 'Last 100 builds', limit: 100 },
  { value: '300', text: 'Last 300 builds', limit: 300 },
  { value: '1000', text: 'Last 1,000 builds', limit: 1000 },
  { value: '7d', text: 'Last 7 days', limit: 1000, days: 7 },
  { value: '30d', text: 'Last 30 days', limit: 1000, days: 30 },
  { value: '90d', text: 'Last 90 days', limit: 1000, days: 90 },
] as const;

// What was shown stays up while another range or branch loads.
const KEEP_SHOWN = { placeholderData: keepPreviousData };

function trendsKey(builder: string): Key {
  return ['trends', namedPath('builders', builder)];
}

export function useTrends(
  builder: string,
  branch: string,
  { limit, days }: { limit: number; days?: number },
): UseQueryResult<TrendsView> {
  return useQuery({
    ...resource(trendsKey(builder), 'GET /builders/:name/trends', {
      params: { name: builder },
      query: { branch, limit, days },
    }),
    ...KEEP_SHOWN,
  });
}

export function useSlowestTests(builder: string, branch: string): UseQueryResult<SlowestTestsView> {
  return useQuery({
    ...resource(trendsKey(builder), 'GET /builders/:name/slowest-tests', {
      params: { name: builder },
      query: { branch },
    }),
    ...KEEP_SHOWN,
  });
}
