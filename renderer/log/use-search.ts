import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect, useEffectEvent, useRef } from 'react';
import { call } from '../api/http.ts';
import { addMatches, type Matches, matchFrom, NOT_SEARCHED, resumeAt } from './matches.ts';
import { logKey, type LogParams } from './queries.ts';

interface SearchOptions {
  params: LogParams;
  /** The text to find. If it is empty, the search finds rows that look like errors. */
  text: string;
  enabled: boolean;
  onFound: (row: number | 'none') => void;
}

export interface Search {
  matches: Matches;
  error: Error | null;
  /** Reports the next or the previous match to `onFound`, as soon as it is known. */
  seek: (row: number, direction: 1 | -1) => void;
  /** Seeks forwards in the search that is about to replace this one. With null it does not seek. */
  seekLater: (row: number | null) => void;
}

/**
 * Searches a whole log, one stretch for each request. It goes on from where it was when the log grows, and
 * ends when the text changes or the viewer closes.
 */
export function useSearch({ params, text, enabled, onFound }: SearchOptions): Search {
  const client = useQueryClient();
  const {
    data: matches = NOT_SEARCHED,
    error,
    refetch,
  } = useQuery({
    queryKey: [...logKey(params), 'matches', enabled && text],
    enabled,
    gcTime: 0,
    structuralSharing: false,
    queryFn: async ({ queryKey, signal }) => {
      let found = client.getQueryData<Matches>(queryKey) ?? NOT_SEARCHED;
      while (found.state !== 'full') {
        const query = { text, from: resumeAt(found) };
        found = addMatches(
          found,
          await call('GET /builders/:name/builds/:number/steps/:step/logs/:log/matches', {
            params,
            query,
            signal,
          }),
        );
        if (found.state === 'done') break;
        client.setQueryData(queryKey, found);
      }
      return found;
    },
  });

  const pendingSeek = useRef<{ row: number; direction: 1 | -1 }>(null);
  function finishSeek(): void {
    const row = pendingSeek.current
      ? matchFrom(matches, pendingSeek.current.row, pendingSeek.current.direction)
      : 'unknown';
    if (row === 'unknown') return;
    pendingSeek.current = null;
    onFound(row);
  }
  const onProgress = useEffectEvent(finishSeek);
  useEffect(() => onProgress(), [matches]);

  return {
    matches,
    error,
    seek(row, direction) {
      pendingSeek.current = { row, direction };
      if (error) void refetch();
      finishSeek();
    },
    seekLater(row) {
      pendingSeek.current = row === null ? null : { row, direction: 1 };
    },
  };
}
