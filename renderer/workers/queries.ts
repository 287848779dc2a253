import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { BuildView } from '../../main/model/views/build.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { InventoryView, VitalsView } from '../../main/model/views/machine.ts';
import { namedPath, withBriefChanges } from '../api/paths.ts';
import { joinItems, resource, usePages, type PagedQuery } from '../api/queries.ts';

const VITALS_EVERY_MS = 5000;

// No event tells of a change to these three, so they are asked for whenever they come on screen.

export function useSshHosts(): UseQueryResult<Page<string>> {
  return useQuery({ ...resource<Page<string>>(['machine', '/ssh-hosts']), staleTime: 0 });
}

export function useVitals(worker: string): UseQueryResult<VitalsView> {
  return useQuery({
    ...resource<VitalsView>(['machine', namedPath('workers', worker), '/vitals']),
    staleTime: 0,
    refetchInterval: VITALS_EVERY_MS,
  });
}

export function useInventory(worker: string): UseQueryResult<InventoryView> {
  return useQuery({
    ...resource<InventoryView>(['machine', namedPath('workers', worker), '/inventory']),
    staleTime: 0,
  });
}

export function useWorkerBuilds(worker: string): PagedQuery<BuildView[]> {
  return usePages(
    ['history', `${namedPath('workers', worker)}/builds`, withBriefChanges()],
    joinItems<BuildView>,
  );
}
