import { z } from 'zod';
import { time } from '../fields.ts';

export const auditEntry = z
  .object({
    id: z.int(),
    time,
    who: z.string(),
    address: z.string().describe('Where the request came from.'),
    action: z.string(),
    subject: z.string().describe('What it was done to. May be empty.'),
  })
  .meta({ id: 'AuditEntry' });
export type AuditEntry = z.infer<typeof auditEntry>;
