import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import type { CallerView } from '../../main/model/views/user.ts';
import { resource } from '../api/queries.ts';
import { allows } from './roles.ts';

export function useMe(): UseQueryResult<CallerView> {
  // Hundreds of buttons ask. A change of role cuts the event stream, whose return refreshes this.
  return useQuery({ ...resource(['me'], 'GET /me'), staleTime: Infinity, retryOnMount: false });
}

/** Tells whether the user has a role. The master decides all the same: this only spares them its refusals. */
export function useMay(): (needed: Role) => boolean {
  const role = useMe().data?.role;
  return (needed) => role !== undefined && allows(role, needed);
}

export function Only({ needs, children }: { needs: Role; children: ReactNode }): ReactNode {
  return useMay()(needs) && children;
}
