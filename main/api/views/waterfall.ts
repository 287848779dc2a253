import type { ChangeLimits } from '../../contract/change-limits.ts';
import type { WaterfallView } from '../../model/views/builds/activity.ts';
import { type Page, toTime } from '../../model/views/fields.ts';
import { type BuildFilter, isOnBranch } from '../../store/builds/build-filter.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';
import { type Lazy, LazyList } from '../http/lazy-json.ts';
import { type HistoryStore, listBuilds, presentBrief, presentChange, presentSteps } from './history.ts';

const MAX_CHANGES = 200;
const MAX_NOTES = 200;

/** `cursor` is the one that gave this page of builds. */
export function presentWaterfall(
  store: HistoryStore & Pick<Store, 'notes'>,
  { items, next }: Page<Build>,
  filter: BuildFilter,
  cursor: number | undefined,
  limits: ChangeLimits,
): Lazy<WaterfallView> {
  const oldest = items.at(-1);
  const { builders, from: earliest = 0, until: latest = Number.MAX_SAFE_INTEGER } = filter;
  const olderRunning = (cursor ? [] : store.builds.running()).filter(
    (build) =>
      build.id < (oldest?.id ?? 0) &&
      isOnBranch(filter, build) &&
      (builders?.includes(build.builder) ?? true),
  );

  // Each page reaches back to its oldest build, where the next page takes over.
  const newer = cursor ? store.builds.list({ before: cursor + 1, limit: 1 })[0] : undefined;
  const from = next && oldest ? oldest.startedAt : earliest;
  const until = newer?.startedAt ?? latest;
  return {
    builds: listBuilds(store, [...items, ...olderRunning.reverse()], (build) => ({
      ...presentBrief(store, build),
      buildset: build.buildset,
      steps: presentSteps(store, build),
    })),
    changes: LazyList.of(store.changes.receivedBetween(from, until, MAX_CHANGES), (id) => {
      const change = presentChange(store, id, limits);
      return change && isOnBranch(filter, change) ? change : undefined;
    }),
    notes: store.notes.between(from, until, MAX_NOTES).map((note) => ({ ...note, time: toTime(note.time) })),
    next,
  };
}
