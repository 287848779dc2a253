import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ConfigOutline, ConfigText, ConfigVersion } from '../../main/model/views/farm/config.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { Section } from '../../main/model/views/shape.ts';
import { type Key, resource } from '../api/queries.ts';
import { useSettled } from '../ui/use-settled.ts';

const TYPING_PAUSE_MS = 350;

/** Every query of the configuration begins with this key, so it is refreshed when the master reloads the file. */
const CONFIG: Key = ['farm'];

export const OUTLINE = resource(CONFIG, 'GET /config/entries');
export const CONFIG_TEXT = resource(CONFIG, 'GET /config/text');

function itemsOf<Item>({ items }: Page<Item>): Item[] {
  return items;
}

export function useSections(): UseQueryResult<Section[]> {
  return useQuery({ ...resource(CONFIG, 'GET /config/sections'), select: itemsOf });
}

export function useOutline(): UseQueryResult<ConfigOutline> {
  return useQuery(OUTLINE);
}

export function useConfigText(): UseQueryResult<ConfigText> {
  return useQuery(CONFIG_TEXT);
}

export function useVersions(): UseQueryResult<ConfigVersion[]> {
  return useQuery({ ...resource(CONFIG, 'GET /config/versions'), select: itemsOf });
}

export function useVersionText(id: number | undefined): UseQueryResult<Pick<ConfigText, 'text'>> {
  return useQuery({
    ...resource(CONFIG, 'GET /config/versions/:id', { params: { id: id ?? 0 } }),
    enabled: id !== undefined,
  });
}

/**
 * Has the master check unsaved work whenever typing pauses. `subject` names the check in the cache. Until
 * `isCurrent`, the result is that of an earlier draft.
 */
export function useLiveCheck<Draft, Result>(
  subject: string,
  draft: Draft,
  check: (draft: Draft) => Promise<Result>,
): { result: Result | undefined; isCurrent: boolean } {
  const typed = JSON.stringify(draft);
  const settled = useSettled(typed, TYPING_PAUSE_MS);

  const { data, isPlaceholderData } = useQuery({
    queryKey: [...CONFIG, subject, settled],
    queryFn: () => check(JSON.parse(settled) as Draft),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return { result: data, isCurrent: data !== undefined && settled === typed && !isPlaceholderData };
}
