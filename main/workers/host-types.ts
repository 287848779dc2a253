import type { Catalog } from '../sdk/catalog.ts';
import { commandWorker } from './command-worker.ts';
import { inboundWorker } from './inbound/inbound-worker.ts';
import { localWorker } from './local-worker.ts';
import { sshWorker } from './ssh/ssh-worker.ts';

/** The kinds of worker that are one machine each. */
export const hostTypes: Catalog['workers'] = {
  local: localWorker,
  ssh: sshWorker,
  command: commandWorker,
  inbound: inboundWorker,
};
