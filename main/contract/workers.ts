import { z } from 'zod';
import { MAX_LABELS } from '../model/labels.ts';
import { workerView } from '../model/views/worker.ts';
import { byName } from './addressing.ts';
import { pageOf } from './paging.ts';

const setting = z.string().trim().min(1).max(1000);
const addBody = z.strictObject({
  host: setting.describe('A host, `user@host`, or an alias from ~/.ssh/config.'),
  name: setting.optional().describe("The host's first label by default."),
  user: setting.optional(),
  port: z.int().min(1).max(65_535).optional(),
  identityFile: setting.optional(),
  baseDir: setting.optional(),
  labels: z.array(setting).max(MAX_LABELS).optional(),
});

export const workersSchemas = {
  'POST /workers/:name/reconnect': { params: byName, answer: workerView },
  'POST /workers/:name/start': { params: byName, answer: workerView },
  'POST /workers/:name/pause': { params: byName, answer: workerView },
  'POST /workers/:name/drain': { params: byName, answer: workerView },
  'POST /workers/:name/resume': { params: byName, answer: workerView },
  'GET /workers': { answer: pageOf(workerView) },
  'GET /workers/:name': { params: byName, answer: workerView },
  'POST /workers': { body: addBody, answer: workerView },
  'DELETE /workers/:name': { params: byName, answer: workerView },
  'POST /workers/:name/instances/:instance/stop': {
    params: byName.extend({ instance: z.string().describe("The instance's `name`.") }),
    answer: workerView,
  },
};
