import { z } from 'zod';
import { defineWorker } from '../../sdk/transport.ts';

const NO_CALL = 'It has not dialled in. Run "headrace agent" on that machine, with this worker\'s token.';

/** A machine that the master cannot reach, and that calls the master instead. */
export const inboundWorker = defineWorker({
  options: z.object({}).describe('A machine behind NAT or a firewall, which dials in with "headrace agent".'),
  dialsIn: true,
  address: () => 'dials in',
  connect: (_options, { call }) => (call ? Promise.resolve(call) : Promise.reject(new Error(NO_CALL))),
});
