import { z } from 'zod';
import { time } from '../fields.ts';

export const reporterView = z
  .object({
    name: z.string(),
    type: z.string(),
    summary: z.string().describe('Where it reports to, in words.'),
    filter: z.string().describe('Which builds it reports, in words.'),
    state: z
      .enum(['unused', 'working', 'failing'])
      .describe('Whether it has tried to send anything, and how its latest attempt went.'),
    pending: z.int().describe('How many reports wait in its outbox.'),
    retryAt: time.nullable().describe('When it tries again, after a failure.'),
    sentAt: time.nullable().describe('When it last delivered a report.'),
    error: z.string().nullable().describe('Its last error, even if it has worked since.'),
    errorAt: time.nullable(),
  })
  .meta({ id: 'Reporter' });
export type ReporterView = z.infer<typeof reporterView>;

export const reporterTest = z
  .object({ delivered: z.boolean(), message: z.string().describe('Where it went, or why it did not.') })
  .meta({ id: 'ReporterTest' });
export type ReporterTest = z.infer<typeof reporterTest>;
