import { z } from 'zod';
import { callerView, newTokenView, tokenView, userView } from '../../model/views/farm/user.ts';
import { byId } from '../addressing.ts';
import { pageOf } from '../paging.ts';
import { password, tokenBody } from './users.ts';

const linkBody = z.strictObject({
  path: z
    .string()
    .max(4000)
    .regex(/^\/(?![/\\])[!-~]*$/, 'expected a path of the UI')
    .default('/'),
});

export const ownAccountSchemas = {
  'GET /me': { answer: callerView },
  'POST /me/password': {
    body: z.strictObject({ current: z.string().max(1000), password }),
    answer: userView,
  },
  'GET /me/tokens': { answer: pageOf(tokenView) },
  'POST /me/tokens': { body: tokenBody, answer: newTokenView },
  'DELETE /me/tokens/:id': { params: byId, answer: tokenView },
  'POST /sign-in-links': { body: linkBody, answer: z.object({ url: z.url() }) },
};
