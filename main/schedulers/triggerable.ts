import { z } from 'zod';
import { defineScheduler } from '../sdk/scheduler.ts';

/** This scheduler has no hooks, since a trigger step submits its builders. */
export const triggerable = defineScheduler({
  options: z.object({}).describe('Builds when a trigger step asks for it.'),
  summary: () => 'When a trigger step asks',
  initialState: () => ({}),
});
