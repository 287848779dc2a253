import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { CallerView } from '../../main/model/views/farm/user.ts';
import { resource } from '../api/queries.ts';
import { allows } from './roles.ts';

export function useMe(): UseQueryResult<CallerView> {
  // Hundreds of buttons use this query. A change of role closes the event stream, and the reconnection
  // refreshes it.
  return useQuery({ ...resource(['me'], 'GET /me'), staleTime: Infinity, retryOnMount: false });
}

/** Tells whether the user has a role, to hide what they may not use. The master still checks every request. */
export function useMay(): (needed: Role) => boolean {
  const role = useMe().data?.role;
  return (needed) => role !== undefined && allows(role, needed);
}

export function Only({ needs, children }: { needs: Role; children: ReactNode }): ReactNode {
  return useMay()(needs) && children;
}
