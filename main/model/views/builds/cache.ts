import { z } from 'zod';
import { buildReference, time } from '../fields.ts';

export const cacheView = z
  .object({
    id: z.int(),
    key: z.string().describe('The start of its key, as the log of a step gives it.'),
    repository: z.string().nullable(),
    build: buildReference.describe('The build that saved it, which may have been deleted.'),
    step: z.string(),
    paths: z.array(z.string()),
    level: z
      .enum(['default', 'branch', 'untrusted'])
      .describe('It serves builds of this level of trust, and of those after it in this list.'),
    size: z.int().describe('In bytes. Each distinct file counts, as at least 4 KiB.'),
    files: z.int(),
    savedAt: time,
    usedAt: time,
    hits: z.int().describe('How often it has been restored.'),
  })
  .meta({ id: 'Cache' });
export type CacheView = z.infer<typeof cacheView>;

export const cacheUsage = z.object({ count: z.int(), size: z.int().describe('In bytes.') });
