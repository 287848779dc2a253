import { useQueries, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Parsed } from '../../main/contract/types.ts';
import type { LogRowsView, LogView } from '../../main/model/views/builds/log.ts';
import { call } from '../api/http.ts';
import { logPath } from '../api/paths.ts';
import type { Key } from '../api/queries.ts';
import { PAGE_ROWS, type ReadRows, readTail } from './paging.ts';

/** Rows that have left the screen are soon forgotten, which keeps memory flat. */
const KEEP_MS = 5000;

/** Names one log in the API. */
export type LogParams = Parsed<'GET /builders/:name/builds/:number/steps/:step/logs/:log/rows', 'params'>;

export function logKey({ name: builder, number, step, log }: LogParams): Key {
  return ['log', logPath({ builder, number }, step, log)];
}

export function rowReader(params: LogParams, signal?: AbortSignal, groups?: 'true'): ReadRows {
  return (from, count) =>
    call('GET /builders/:name/builds/:number/steps/:step/logs/:log/rows', {
      params,
      query: { from, count, groups },
      signal,
    });
}

/** The tail comes with the groups of the whole log, so that the two always agree. */
export function useTail(params: LogParams, log: LogView): UseQueryResult<LogRowsView> {
  return useQuery({
    queryKey: logKey(params),
    queryFn: ({ signal }) => readTail(rowReader(params, signal, 'true'), log.rows),
    gcTime: KEEP_MS,
  });
}

export function useLogPages(params: LogParams, starts: number[]): UseQueryResult<LogRowsView>[] {
  return useQueries({
    queries: starts.map((from) => ({
      queryKey: [...logKey(params), from],
      queryFn: ({ signal }: { signal: AbortSignal }) => rowReader(params, signal)(from, PAGE_ROWS),
      // A page that has arrived never changes. One that failed is tried again with everything else.
      staleTime: ({ state }: { state: { data: unknown } }) => (state.data ? ('static' as const) : 0),
      gcTime: KEEP_MS,
    })),
  });
}
