import { z } from 'zod';
import type { Page } from '../model/views/fields.ts';

export const positiveInteger = z.coerce.number().int().positive();

export const MAX_LIMIT = 1000;

export const pageQuery = z.object({
  limit: positiveInteger.default(50).describe(`At most ${MAX_LIMIT} are given.`),
  cursor: positiveInteger.optional().describe('The `next` of the page before.'),
});

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}
