import { z } from 'zod';
import { MAX_LABELS } from '../../model/labels.ts';
import { workerUsesView } from '../../model/views/workers/worker-use.ts';
import { workerView } from '../../model/views/workers/worker.ts';
import { byName } from '../addressing.ts';
import { pageOf } from '../paging.ts';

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

const names = z.array(setting).max(10_000).default([]);
const assignBody = z.strictObject({
  builders: names.describe('Entries of farm.yaml, so a matrix goes by its own name.'),
  repositories: names.describe("The worker is added to the grant of each one's pipeline."),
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
  'GET /workers/:name/uses': { params: byName, answer: workerUsesView },
  'POST /workers/:name/uses': { params: byName, body: assignBody, answer: workerUsesView },
  'DELETE /workers/:name': { params: byName, answer: workerView },
  'POST /workers/:name/instances/:instance/stop': {
    params: byName.extend({ instance: z.string().describe("The instance's `name`.") }),
    answer: workerView,
  },
};
