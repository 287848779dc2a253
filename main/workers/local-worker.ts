import { z } from 'zod';
import { defineWorker } from '../sdk/transport.ts';

/** The master's own machine. */
export const localWorker = defineWorker({
  options: z.object({}).describe('The machine that Headrace runs on.'),
  address: () => 'this computer',
  entrance: () => ({ type: 'local' }),
  connect: async (_options, context) => ({ to: 'agent', channel: await context.startLocalAgent() }),
});
