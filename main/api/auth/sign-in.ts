import { Hono } from 'hono';
import { z } from 'zod';
import type { NewAuditEntry } from '../../store/users/audit.ts';
import type { Accounts } from '../../users/accounts.ts';
import type { Identities } from '../../users/identities.ts';
import { readBody } from '../http/request-body.ts';
import type { Access } from './access.ts';
import type { Browsers } from './browsers.ts';
import { Unidentified } from './permission.ts';

export interface SignInDeps {
  readonly access: Access;
  readonly browsers: Browsers;
  readonly identities: Identities;
  readonly accounts: Accounts;
  readonly record: (entry: NewAuditEntry) => void;
}

const MAX_BODY_BYTES = 1024 * 1024;
const credentials = z.strictObject({ name: z.string().max(100), password: z.string().max(1000) });

/** The routes that a browser calls before it is signed in. They are outside the API, every route of which needs a role. */
export function signInRoutes({ access, browsers, identities, accounts, record }: SignInDeps): Hono {
  const routes = new Hono();
  routes
    .get('/sign-in', (context) =>
      context.redirect(browsers.followLink(context, context.req.query('code') ?? '')),
    )
    .get('/sign-in/ways', (context) =>
      context.json({ password: accounts.list().some(({ hasPassword }) => hasPassword) }),
    )
    .post('/sign-in', access.checkSite, async (context) => {
      const { name, password } = await readBody(context, credentials, MAX_BODY_BYTES);
      const { address } = context.get('arrival');
      const user = await identities.ofPassword(name, password, address);
      if (!user) throw new Unidentified('The name or the password is wrong.');
      browsers.signIn(context, user);
      record({ who: user.name, address, action: 'Sign in', subject: '' });
      return context.body(null, 204);
    })
    .post('/sign-out', access.checkSite, (context) => {
      browsers.signOut(context);
      return context.body(null, 204);
    });
  return routes;
}
