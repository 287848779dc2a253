import type { Accounts } from '../../../users/accounts.ts';
import type { Identities } from '../../../users/identities.ts';
import { changeOwnPassword, ownAccountOf } from '../../../users/own-account.ts';
import type { Browsers } from '../../auth/browsers.ts';
import { Unidentified } from '../../auth/permission.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';

interface Deps {
  readonly accounts: Accounts;
  readonly identities: Identities;
  readonly browsers: Browsers;
}

/** How callers manage their own access. */
export function ownAccountRoutes({ accounts, identities, browsers }: Deps): Endpoint[] {
  return [
    endpoint('GET /me', { role: 'view', summary: 'Show who is calling' }, ({ caller }) => ({
      name: caller.name,
      role: caller.role,
      via: caller.via,
    })),
    endpoint(
      'POST /me/password',
      { role: 'view', summary: "Change one's own password" },
      async ({ body, caller, context }) => {
        const { address } = context.get('arrival');
        const wasSignedIn = browsers.sessionOf(context) !== undefined;
        const user = await changeOwnPassword({ accounts, identities }, caller, { ...body, address });
        if (wasSignedIn) browsers.signIn(context, caller);
        return user;
      },
    ),
    endpoint('GET /me/tokens', { role: 'view', summary: "List one's own tokens" }, ({ caller }) =>
      whole(accounts.show(ownAccountOf(caller)).tokens),
    ),
    endpoint(
      'POST /me/tokens',
      {
        role: 'view',
        summary: 'Make a token for oneself',
        status: 201,
        audit: ({ label }) => label,
      },
      ({ body, caller }) => accounts.addToken(ownAccountOf(caller), body),
    ),
    endpoint(
      'DELETE /me/tokens/:id',
      { role: 'view', summary: "Revoke one's own token" },
      ({ params, caller }) => accounts.revokeToken(ownAccountOf(caller), params.id),
    ),
    endpoint(
      'POST /sign-in-links',
      {
        role: 'view',
        summary: 'Make a link that signs one browser in, as the caller',
        status: 201,
        audit: false,
      },
      ({ body, caller, context }) => {
        if (caller.via === 'anonymous') throw new Unidentified('Sign in first.');
        return { url: context.get('arrival').root + browsers.createLink(caller, body.path) };
      },
    ),
  ];
}
