import { z } from 'zod';

export const invitationView = z
  .object({
    worker: z.string(),
    token: z.string().describe("Opens this worker's connection, and nothing else."),
    command: z.string().describe('To run on the worker.'),
    warning: z.string().nullable().describe('Why that may not work from another machine.'),
  })
  .meta({ id: 'Invitation' });
export type InvitationView = z.infer<typeof invitationView>;
