import { QueryClient, type QueryKey } from '@tanstack/react-query';

export function createQueryClient(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      // The master is usually on this machine, so the browser being offline says nothing about it.
      // The event stream decides when to ask again, after a failure too.
      queries: { networkMode: 'always', retry: false, refetchOnWindowFocus: false },
      mutations: { networkMode: 'always' },
    },
  });
}

/** Shows what a save answered. A request that is still on its way could undo that, so a new one replaces it. */
export function showSaved(client: QueryClient, queryKey: QueryKey, saved: unknown): void {
  client.setQueryData(queryKey, saved);
  void client.invalidateQueries({ queryKey, exact: true });
}
