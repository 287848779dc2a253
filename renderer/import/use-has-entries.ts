import type { ConfigEntry } from '../../main/model/views/farm/config.ts';
import { asMapping } from '../configure/form/values.ts';
import { useOutline } from '../configure/queries.ts';

/** Whether the farm has anything to lose. A new one has only a local worker, and perhaps an import's secrets. */
export function useHasEntries(): boolean {
  const entries = useOutline().data?.entries;
  const isOwn = ({ section, name, value }: ConfigEntry): boolean =>
    name !== null && section !== 'secrets' && !(section === 'workers' && asMapping(value).type === 'local');
  return entries?.some(isOwn) ?? true;
}
