import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { InventoryView } from '../../main/model/views/workers/machine.ts';
import type { WorkerActivityView, WorkerUsesView } from '../../main/model/views/workers/worker-use.ts';
import { BRIEF_CHANGES } from '../api/paths.ts';
import { type PagedQuery, type Resource, resource, useList, usePages } from '../api/queries.ts';

const VITALS_EVERY_MS = 5000;

// The master sends no event for hosts, vitals or the inventory, so they are fetched whenever they come on
// screen.

export function useSshHosts(): UseQueryResult<Page<string>> {
  return useQuery({ ...resource(['machine'], 'GET /ssh-hosts'), staleTime: 0 });
}

/** Each worker's activity, by its name. It is polled only while the window is visible. */
export function useWorkerActivity(): Map<string, WorkerActivityView> | undefined {
  // With this in the key, a worker that comes online is measured at once.
  const online = useList('workers').data?.filter(({ host }) => host).length;
  return useQuery({
    ...resource(['machine', String(online)], 'GET /worker-activity'),
    enabled: online !== undefined,
    placeholderData: keepPreviousData,
    staleTime: 0,
    refetchInterval: VITALS_EVERY_MS,
    select: ({ items }) => new Map(items.map((each) => [each.name, each])),
  }).data;
}

export function usesQuery(worker: string): Resource<'GET /workers/:name/uses'> {
  return resource(['machine'], 'GET /workers/:name/uses', { params: { name: worker } });
}

export function useWorkerUses(worker: string): UseQueryResult<WorkerUsesView> {
  return useQuery({ ...usesQuery(worker), staleTime: 0 });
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
