import { z } from 'zod';
import { testStatuses } from '../../model/findings.ts';
import { diagnosticView, testDetail, testPage } from '../../model/views/findings.ts';
import type { Store } from '../../store/store.ts';
import { inSlices } from '../../upkeep/slices.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { MAX_LIMIT, pageOf, pageQuery, paginateByOffset, positiveInteger } from '../paging.ts';
import { BUILD, buildAt, byBuild, refuseMissing } from './addressing.ts';

const testQuery = pageQuery.extend({
  status: z.enum(testStatuses).optional(),
  search: z.string().max(1000).optional().describe('Part of the suite or the name.'),
  order: z.enum(['status', 'slowest']).default('status'),
});

export function findingRoutes({ store }: { store: Store }): Endpoint[] {
  return [
    endpoint(
      `GET ${BUILD}/tests`,
      {
        role: 'view',
        summary: "List a build's tests, failures first",
        params: byBuild,
        query: testQuery,
        answer: testPage,
      },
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
      `GET ${BUILD}/tests/:id`,
      {
        role: 'view',
        summary: 'Show a test, with its output',
        params: byBuild.extend({ id: positiveInteger }),
        answer: testDetail,
      },
      ({ params }) =>
        store.findings.test(buildAt(store, params).id, params.id) ??
        refuseMissing(`That build has no test ${params.id}.`),
    ),
    endpoint(
      `GET ${BUILD}/diagnostics`,
      {
        role: 'view',
        summary: "List compilers' errors, then warnings",
        params: byBuild,
        query: pageQuery.extend({ step: z.string().optional() }),
        answer: pageOf(diagnosticView),
      },
      ({ params, query }) => {
        const { id } = buildAt(store, params);
        return paginateByOffset(query, (offset, limit) =>
          store.findings.diagnostics(id, query.step ?? null, offset, limit),
        );
      },
    ),
  ];
}
