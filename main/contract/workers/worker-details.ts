import { buildView } from '../../model/views/builds/build.ts';
import { inventoryView, vitalsView } from '../../model/views/workers/machine.ts';
import { selfTestView } from '../../model/views/workers/self-test.ts';
import { workerActivityView } from '../../model/views/workers/worker-use.ts';
import { byName } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';
import { pageOf, pageQuery } from '../paging.ts';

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
