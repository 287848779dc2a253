import { z } from 'zod';
import { time } from '../fields.ts';

const checkView = z.object({
  name: z.string(),
  state: z.enum(['pending', 'running', 'passed', 'failed', 'skipped']),
  ms: z.int().nullable().describe('How long it took, once it has passed or failed.'),
  note: z.string().nullable().describe('Why it was skipped, or a remark on how it passed.'),
  expected: z.string().nullable().describe('Given with `seen`, if it failed.'),
  seen: z.string().nullable(),
});
export type CheckView = z.infer<typeof checkView>;

export const selfTestView = z
  .object({
    worker: z.string(),
    state: z.enum(['running', 'passed', 'failed']),
    startedAt: time,
    facts: z
      .array(z.object({ name: z.string(), value: z.string() }))
      .describe('The versions and platforms of the master and the worker, and the transport.'),
    checks: z.array(checkView),
    summary: z.string().describe('Such as "11 passed, 1 skipped".'),
    text: z.string().describe('All of this as a report for a bug ticket.'),
  })
  .meta({ id: 'SelfTest' });
export type SelfTestView = z.infer<typeof selfTestView>;
