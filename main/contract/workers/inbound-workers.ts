import { z } from 'zod';
import { invitationView } from '../../model/views/workers/invitation.ts';
import { byName } from '../addressing.ts';

const inviteBody = z.strictObject({
  renew: z.boolean().default(false).describe('Makes a new token, and hangs up on whoever has the old one.'),
});

export const inboundWorkersSchemas = {
  'POST /inbound-workers': {
    body: z.strictObject({ name: z.string().trim().min(1).max(100) }),
    answer: invitationView,
  },
  'POST /workers/:name/invitation': { params: byName, body: inviteBody, answer: invitationView },
};
