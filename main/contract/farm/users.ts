import { z } from 'zod';
import { TOKEN_PREFIX } from '../../model/caller.ts';
import { newTokenView, role, tokenView, userView } from '../../model/views/farm/user.ts';
import { byId, byName } from '../addressing.ts';
import { pageOf } from '../paging.ts';

export const password = z
  .string()
  .min(8, 'expected at least 8 characters')
  .max(1000)
  .refine((text) => !text.startsWith(TOKEN_PREFIX), `only tokens begin with "${TOKEN_PREFIX}"`);

const userBody = z.strictObject({
  name: z.string().regex(/^\w[\w.@+-]{0,63}$/, 'expected up to 64 letters, digits and "_.@+-"'),
  role: role.default('view'),
  password: password.optional().describe('Without one, the user has only tokens.'),
});

export const tokenBody = z.strictObject({
  label: z.string().regex(/^\P{Cc}{1,100}$/u, 'expected one line that says what it is for'),
  role: role.optional().describe("Its user's by default."),
});

export const usersSchemas = {
  'GET /users': { answer: pageOf(userView) },
  'POST /users': { body: userBody, answer: userView },
  'GET /users/:name': { params: byName, answer: userView },
  'DELETE /users/:name': { params: byName, answer: userView },
  'POST /users/:name/role': { params: byName, answer: userView, body: z.strictObject({ role }) },
  'POST /users/:name/password': { params: byName, answer: userView, body: z.strictObject({ password }) },
  'POST /users/:name/tokens': { params: byName, answer: newTokenView, body: tokenBody },
  'DELETE /users/:name/tokens/:id': { params: byName.extend(byId.shape), answer: tokenView },
};
