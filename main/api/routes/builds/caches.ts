import type { CacheStore } from '../../../caches/cache-store.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Farm } from '../../../model/farm.ts';
import type { CacheView } from '../../../model/views/builds/cache.ts';
import { toTime } from '../../../model/views/fields.ts';
import type { Cache, CacheFilter } from '../../../store/caches.ts';
import type { Store } from '../../../store/store.ts';
import { storedNamesOf } from '../../build-choice.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginate } from '../../paging.ts';

interface Deps {
  readonly store: Pick<Store, 'caches'>;
  readonly caches: Pick<CacheStore, 'clear'>;
  readonly farm: () => Farm;
}

export function cacheRoutes({ store, caches, farm }: Deps): Endpoint[] {
  const filterOf = ({ builder, repository }: { builder?: string; repository?: string }): CacheFilter => ({
    builders: builder === undefined ? undefined : storedNamesOf(farm(), builder),
    repository,
  });

  return [
    endpoint(
      'GET /caches',
      { role: 'view', summary: "List the steps' caches, newest first" },
      ({ query }) => {
        const filter = filterOf(query);
        const page = paginate(
          query,
          (slice) => store.caches.list(filter, slice),
          ({ id }) => id,
        );
        const { maxSize } = farm().retention.caches;
        return { ...mapPage(page, presentCache), total: store.caches.usage(filter), maxSize };
      },
    ),
    endpoint('DELETE /caches', { role: 'force', summary: 'Delete caches' }, ({ query }) =>
      caches.clear(filterOf(query)),
    ),
    endpoint('DELETE /caches/:id', { role: 'force', summary: 'Delete one cache' }, async ({ params }) => {
      const deleted = await caches.clear(params);
      if (deleted.count === 0) throw new UserError('missing', `There is no cache ${params.id}.`);
      return deleted;
    }),
  ];
}

function presentCache({
  id,
  key,
  repository,
  builder,
  number,
  step,
  paths,
  level,
  size,
  files,
  ...cache
}: Cache): CacheView {
  return {
    ...{ id, key: key.slice(0, 12), repository, build: { builder, number }, step, paths: [...paths], level },
    ...{ size, files, savedAt: toTime(cache.savedAt), usedAt: toTime(cache.usedAt), hits: cache.hits },
  };
}
