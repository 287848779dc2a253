import { z } from 'zod';
import { time } from '../fields.ts';

export const masterLogEntry = z
  .object({
    time,
    level: z.string().describe('Such as `info`, `warn` or `error`.'),
    message: z.string(),
    details: z.record(z.string(), z.unknown()),
  })
  .meta({ id: 'MasterLogEntry' });
export type MasterLogEntry = z.infer<typeof masterLogEntry>;
