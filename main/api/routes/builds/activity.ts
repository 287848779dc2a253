import type { Context } from 'hono';
import type { z } from 'zod';
import type { filteredQuery } from '../../../contract/builds/activity.ts';
import type { ChangeLimits } from '../../../contract/change-limits.ts';
import type { GridRow } from '../../../model/views/builds/activity.ts';
import { type Page, toTime } from '../../../model/views/fields.ts';
import { branchOfCommit } from '../../../status/commit-builds.ts';
import type { BuildFilter } from '../../../store/builds/build-filter.ts';
import type { Build } from '../../../store/builds/builds.ts';
import type { Store } from '../../../store/store.ts';
import { chosenBranches, chosenBuilders, chosenSource } from '../../build-choice.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { Lazy } from '../../http/lazy-json.ts';
import { mapPage, paginate } from '../../paging.ts';
import {
  type HistoryStore,
  listBuilds,
  presentBrief,
  presentBuilds,
  presentChange,
} from '../../views/history.ts';
import type { Presenter } from '../../views/presenter.ts';
import { presentWaterfall } from '../../views/waterfall.ts';

type Query = z.infer<typeof filteredQuery>;

interface Deps {
  readonly store: HistoryStore & Pick<Store, 'activity' | 'commits' | 'notes' | 'refs'>;
  readonly presenter: Presenter;
}

/** The builds of the whole farm: as a list, on a time axis, and by revision. */
export function activityRoutes({ store, presenter }: Deps): Endpoint[] {
  function filterOf(query: Query, context: Context): BuildFilter {
    const [from, until] = [query.from, query.until].map((time) => (time ? Date.parse(time) : undefined));
    return {
      ...chosenBuilders(context, presenter.definitions),
      ...chosenBranches(context, presenter),
      from,
      until,
    };
  }

  function pageOfBuilds(list: 'builds' | 'firstOfRevisions', query: Query, filter: BuildFilter): Page<Build> {
    const ids = paginate(
      query,
      (slice) => store.activity[list](filter, slice),
      (id) => id,
    );
    return { ...ids, items: ids.items.map((id) => store.builds.get(id)) };
  }

  function presentRow(first: Build, filter: BuildFilter, limits: ChangeLimits): Lazy<GridRow> {
    const revision = first.revision ?? '';
    const change = store.changes.ofRevision(revision);
    const latest = store.activity.latestOfRevision(revision, filter).map((id) => ({ id }));
    return {
      revision,
      branch: filter.branches ? first.branch : branchOfCommit(store, first),
      change: (change && presentChange(store, change.id, limits)) ?? null,
      startedAt: toTime(first.startedAt),
      builds: listBuilds(store, latest, (build) => presentBrief(store, build)),
    };
  }

  return [
    endpoint('GET /builds', { role: 'view', summary: 'List all builds' }, ({ query, context }) => {
      const filter = { ...filterOf(query, context), ...chosenSource(store, presenter.definitions, query) };
      return presentBuilds(store, pageOfBuilds('builds', query, filter), query);
    }),
    endpoint(
      'GET /waterfall',
      { role: 'view', summary: 'List builds with their steps, and what happened between' },
      ({ query, context }) => {
        const filter = filterOf(query, context);
        return presentWaterfall(store, pageOfBuilds('builds', query, filter), filter, query.cursor, query);
      },
    ),
    endpoint(
      'GET /grid',
      { role: 'view', summary: 'List revisions with their builds' },
      ({ query, context }) => {
        const filter = filterOf(query, context);
        return mapPage(pageOfBuilds('firstOfRevisions', query, filter), (first) =>
          presentRow(first, filter, query),
        );
      },
    ),
  ];
}
