import { buildView } from '../model/views/build.ts';
import { inventoryView, vitalsView } from '../model/views/machine.ts';
import { selfTestView } from '../model/views/self-test.ts';
import { workerActivityView } from '../model/views/worker-use.ts';
import { byName } from './addressing.ts';
import { changeLimits } from './change-limits.ts';
import { pageOf, pageQuery } from './paging.ts';

export const workerDetailsSchemas = {
  'GET /worker-activity': { answer: pageOf(workerActivityView) },
  'GET /workers/:name/vitals': { params: byName, answer: vitalsView },
  'GET /workers/:name/inventory': { params: byName, answer: inventoryView },
  'POST /workers/:name/self-test': { params: byName, answer: selfTestView },
  'GET /workers/:name/self-test': { params: byName, answer: selfTestView },
  'GET /workers/:name/builds': {
    params: byName,
    query: pageQuery.extend(changeLimits.shape),
    answer: pageOf(buildView),
  },
};
