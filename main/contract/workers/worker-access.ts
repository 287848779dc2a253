import { z } from 'zod';
import { workerView } from '../../model/views/workers/worker.ts';
import { byName } from '../addressing.ts';
import { pageOf } from '../paging.ts';

const secret = z.string().min(1).max(1000);

const passwordBody = z.strictObject({
  password: secret,
  installKey: z.boolean().default(false).describe("Lets the farm's own key in, and uses that from now on."),
});

export const workerAccessSchemas = {
  'POST /workers/:name/trust': {
    params: byName,
    body: z.strictObject({ fingerprint: z.string() }),
    answer: workerView,
  },
  'POST /workers/:name/passphrase': {
    params: byName,
    body: z.strictObject({ passphrase: secret }),
    answer: workerView,
  },
  'POST /workers/:name/password': { params: byName, body: passwordBody, answer: workerView },
  'GET /ssh-hosts': { answer: pageOf(z.string()) },
};
