import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { BuildView } from '../../main/model/views/build.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { InventoryView, VitalsView } from '../../main/model/views/machine.ts';
import { BRIEF_CHANGES } from '../api/paths.ts';
import { type PagedQuery, resource, usePages } from '../api/queries.ts';

const VITALS_EVERY_MS = 5000;

// The master sends no event for hosts, vitals or the inventory, so they are fetched whenever they come on
// screen.

export function useSshHosts(): UseQueryResult<Page<string>> {
  return useQuery({ ...resource(['machine'], 'GET /ssh-hosts'), staleTime: 0 });
}

export function useVitals(worker: string): UseQueryResult<VitalsView> {
  return useQuery({
    ...resource(['machine'], 'GET /workers/:name/vitals', { params: { name: worker } }),
    staleTime: 0,
    refetchInterval: VITALS_EVERY_MS,
  });
}

export function useInventory(worker: string): UseQueryResult<InventoryView> {
  return useQuery({
    ...resource(['machine'], 'GET /workers/:name/inventory', { params: { name: worker } }),
    staleTime: 0,
  });
}

export function useWorkerBuilds(worker: string): PagedQuery<BuildView[]> {
  return usePages(['history'], 'GET /workers/:name/builds', {
    params: { name: worker },
    query: BRIEF_CHANGES,
  });
}
