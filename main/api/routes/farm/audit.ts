import { toTime } from '../../../model/views/fields.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginate } from '../../paging.ts';

export function auditRoutes({ store }: { store: Pick<Store, 'audit'> }): Endpoint[] {
  return [
    endpoint('GET /audit', { role: 'admin', summary: 'List who did what' }, ({ query }) => {
      const page = paginate(
        query,
        (slice) => store.audit.list(slice, query.who ?? null),
        ({ id }) => id,
      );
      return mapPage(page, (entry) => ({ ...entry, time: toTime(entry.time) }));
    }),
  ];
}
