import { z } from 'zod';
import { buildReference, commitFields, time } from '../fields.ts';

export const requestState = z
  .enum(['blocked', 'queued', 'building', 'finished'])
  .describe('`blocked` waits for the builders that it needs, and `queued` for a worker or a lock.');

export const requestView = z
  .object({
    id: z.int(),
    buildset: z.int(),
    builder: z.string(),
    state: requestState,
    reason: z.string().describe('Why it was submitted.'),
    branch: z.string().nullable(),
    revision: z.string().nullable(),
    ...commitFields,
    priority: z.int(),
    bisect: z.boolean().describe('Whether a bisection asked for it.'),
    submittedAt: time,
    waitsFor: z.array(z.string()).describe('Why it has not started, in words.'),
    merge: z
      .object({ first: z.int().describe('The oldest of them.'), requests: z.int() })
      .nullable()
      .describe('The waiting requests, this one included, that one build will serve. Null if it is alone.'),
  })
  .meta({ id: 'Request' });
export type RequestView = z.infer<typeof requestView>;

const lockUser = z.object({
  label: z.string().describe('Such as "full #12", "full #12, step test" or "a request for full".'),
  build: buildReference.nullable().describe('Null for a request that has not started.'),
  worker: z.string().nullable(),
  mode: z.enum(['counting', 'exclusive']),
  count: z.int(),
  since: time,
});

export const MAX_LISTED_WAITERS = 20;

export const lockView = z
  .object({
    name: z.string(),
    scope: z.enum(['master', 'worker']),
    maxCount: z.int(),
    maxCountForWorker: z.record(z.string(), z.int()),
    limit: z.string().describe('The scope and the counts, in words.'),
    holders: z.array(
      lockUser.extend({
        unconfirmed: z
          .boolean()
          .describe('Its build was stopped while the worker was away, so its command may still be running.'),
      }),
    ),
    waiters: z.array(lockUser).describe(`The next is first. At most ${MAX_LISTED_WAITERS} are listed.`),
    waiterCount: z.int(),
  })
  .meta({ id: 'Lock' });
export type LockView = z.infer<typeof lockView>;

export const schedulerView = z
  .object({
    name: z.string(),
    type: z.string(),
    summary: z.string().describe('When it builds, in words.'),
    builders: z.array(z.string()),
    nextRun: time.nullable(),
    lastRun: time.nullable(),
    error: z.string().nullable().describe('What it last threw.'),
    missing: z
      .array(z.string())
      .describe('Says which of the branches and repositories that it builds are gone.'),
  })
  .meta({ id: 'Scheduler' });
export type SchedulerView = z.infer<typeof schedulerView>;
