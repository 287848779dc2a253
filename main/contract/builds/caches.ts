import { z } from 'zod';
import { cacheUsage, cacheView } from '../../model/views/builds/cache.ts';
import { pageQuery, positiveInteger } from '../paging.ts';

const filter = z.object({
  builder: z.string().optional().describe('Only those that this builder or matrix saved.'),
  repository: z.string().optional().describe('Only those of this repository.'),
});

export const cachesSchemas = {
  'GET /caches': {
    query: pageQuery.extend(filter.shape),
    answer: z.object({
      items: z.array(cacheView),
      next: z.string().nullable(),
      total: cacheUsage.describe('Of all pages.'),
      maxSize: z.int().describe('In bytes. Past it, the least recently used are deleted.'),
    }),
  },
  'DELETE /caches': { query: filter, answer: cacheUsage },
  'DELETE /caches/:id': { params: z.object({ id: positiveInteger }), answer: cacheUsage },
};
