import { z } from 'zod';
import { proofs } from '../../caller.ts';
import { roles } from '../../roles.ts';
import { time } from '../fields.ts';

export const role = z.enum(roles).meta({
  id: 'Role',
  description: 'View, report changes, force and try, administer. Each includes those before it.',
});

export const callerView = z
  .object({
    name: z.string(),
    role,
    via: z.enum(proofs).describe("`owner` is the master's own token."),
  })
  .meta({ id: 'Caller' });
export type CallerView = z.infer<typeof callerView>;

export const tokenView = z
  .object({
    id: z.int(),
    label: z.string(),
    role: role.describe("The most that it may do. Its user's role limits it too."),
    createdAt: time,
    usedAt: time.nullable().describe('To the hour.'),
  })
  .meta({ id: 'Token' });
export type TokenView = z.infer<typeof tokenView>;

export const newTokenView = tokenView
  .extend({ token: z.string().describe('It is never shown again.') })
  .meta({ id: 'NewToken' });
export type NewTokenView = z.infer<typeof newTokenView>;

export const userView = z
  .object({ name: z.string(), role, hasPassword: z.boolean(), createdAt: time, tokens: z.array(tokenView) })
  .meta({ id: 'User' });
export type UserView = z.infer<typeof userView>;
