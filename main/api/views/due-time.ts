import { toTime } from '../../model/views/fields.ts';
import type { Store } from '../../store/store.ts';

/** When a commit that waits for a timer will be built. `dueTimes` has the times of all waiting changes, by their ids. */
export function presentDueTime(
  store: Pick<Store, 'changes'>,
  dueTimes: ReadonlyMap<number, number>,
  repository: string,
  revision: string,
): string | null {
  const changes = dueTimes.size > 0 ? store.changes.ofCommit(repository, revision) : [];
  const times = changes.flatMap(({ id }) => dueTimes.get(id) ?? []);
  return times.length > 0 ? toTime(Math.min(...times)) : null;
}
