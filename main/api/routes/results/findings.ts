import { MAX_LIMIT } from '../../../contract/paging.ts';
import type { Store } from '../../../store/store.ts';
import { inSlices } from '../../../upkeep/slices.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { paginateByOffset } from '../../paging.ts';
import { buildAt, throwMissing } from '../addressing.ts';

export function findingRoutes({ store }: { store: Pick<Store, 'builds' | 'findings'> }): Endpoint[] {
  return [
    endpoint(
      'GET /builders/:name/builds/:number/tests',
      { role: 'view', summary: "List a build's tests, failures first" },
      async ({ params, query: { cursor = 0, limit, search, ...query } }) => {
        const { id } = buildAt(store, params);
        const count = Math.min(limit, MAX_LIMIT);
        const { items, total } = search
          ? await inSlices(store.findings.search(id, query, search, cursor, count))
          : store.findings.tests(id, query, cursor, count);
        const end = cursor + items.length;
        return { items, total, next: end < total ? String(end) : null };
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number/tests/:id',
      { role: 'view', summary: 'Show a test, with its output' },
      ({ params }) =>
        store.findings.test(buildAt(store, params).id, params.id) ??
        throwMissing(`That build has no test ${params.id}.`),
    ),
    endpoint(
      'GET /builders/:name/builds/:number/diagnostics',
      { role: 'view', summary: "List compilers' errors, then warnings" },
      ({ params, query }) => {
        const { id } = buildAt(store, params);
        return paginateByOffset(query, (offset, limit) =>
          store.findings.diagnostics(id, query.step ?? null, offset, limit),
        );
      },
    ),
  ];
}
