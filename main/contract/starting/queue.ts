import { z } from 'zod';
import { lockView, requestView, schedulerView } from '../../model/views/starting/queue.ts';
import { byId, byName } from '../addressing.ts';
import { pageOf, pageQuery } from '../paging.ts';

const priority = z
  .union(
    [z.int().min(-10_000).max(10_000), z.literal('first')],
    'expected "first", or a whole number from -10000 to 10000',
  )
  .describe('Each point is a minute of head start. `first` is as many as put it before all that are queued.');

export const queueSchemas = {
  'GET /queue': { query: pageQuery, answer: pageOf(requestView) },
  'POST /queue/:id/cancel': { params: byId, answer: requestView },
  'POST /queue/:id/priority': { params: byId, body: z.strictObject({ priority }), answer: requestView },
  'GET /locks': { answer: pageOf(lockView) },
  'POST /locks/:name/release': { params: byName, answer: lockView },
  'GET /schedulers': { answer: pageOf(schedulerView) },
};
