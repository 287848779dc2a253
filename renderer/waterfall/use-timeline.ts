import { type InfiniteData, useInfiniteQuery } from '@tanstack/react-query';
import type { Query } from '../../main/contract/types.ts';
import type { WaterfallView } from '../../main/model/views/builds/activity.ts';
import { call } from '../api/http.ts';
import { BRIEF_CHANGES, buildPath, routePath } from '../api/paths.ts';
import { KEEP_PAGES_MS, type Key, type PagedQuery } from '../api/queries.ts';
import { useHistoryEntry } from '../history/entry.ts';

export type Timeline = Omit<WaterfallView, 'next'>;

/** Pages beyond these are dropped at the far end, so scrolling through years costs no more than a day. */
const MAX_PAGES = 6;

/** The cursors that led to a page. The API gives none for the page before, so the way back is remembered. */
type Trail = string[];

function unique<Item>(items: Item[], keyOf: (item: Item) => string | number): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

/** Pages overlap: a build that still runs is in the first page and in the one where it began. */
function join({ pages }: InfiniteData<WaterfallView>): Timeline {
  return {
    builds: unique(
      pages.flatMap((page) => page.builds),
      buildPath,
    ),
    changes: unique(
      pages.flatMap((page) => page.changes),
      ({ id }) => id,
    ),
    notes: unique(
      pages.flatMap((page) => page.notes),
      ({ id }) => id,
    ),
  };
}

export function useTimeline(query: Query<'GET /waterfall'>): PagedQuery<Timeline> {
  // A link leads to the present, and only Back to the pages that an earlier visit had scrolled to.
  const visit = useHistoryEntry().id;
  return useInfiniteQuery({
    queryKey: [...(['waterfall', routePath('GET /waterfall', { query })] satisfies Key), visit],
    queryFn: ({ pageParam, signal }) =>
      call('GET /waterfall', { query: { ...query, ...BRIEF_CHANGES, cursor: pageParam.at(-1) }, signal }),
    initialPageParam: [] as Trail,
    getNextPageParam: ({ next }, _pages, trail) => (next === null ? null : [...trail, next]),
    getPreviousPageParam: (_page, _pages, trail) => (trail.length > 0 ? trail.slice(0, -1) : null),
    maxPages: MAX_PAGES,
    select: join,
    gcTime: KEEP_PAGES_MS,
  });
}
