import { lockView, requestView, schedulerView } from '../model/views/queue.ts';
import { byId, byName } from './addressing.ts';
import { pageOf, pageQuery } from './paging.ts';

export const queueSchemas = {
  'GET /queue': { query: pageQuery, answer: pageOf(requestView) },
  'POST /queue/:id/cancel': { params: byId, answer: requestView },
  'GET /locks': { answer: pageOf(lockView) },
  'POST /locks/:name/release': { params: byName, answer: lockView },
  'GET /schedulers': { answer: pageOf(schedulerView) },
};
