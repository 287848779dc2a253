import type { Accounts } from '../../../users/accounts.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';

/** How administrators manage everybody's access. */
export function userRoutes({ accounts }: { accounts: Accounts }): Endpoint[] {
  const ofUser = { role: 'admin' } as const;
  return [
    endpoint('GET /users', { role: 'admin', summary: 'List the users' }, () => whole(accounts.list())),
    endpoint(
      'POST /users',
      {
        role: 'admin',
        summary: 'Add a user',
        status: 201,
        audit: (body) => `${body.name} as ${body.role}`,
      },
      ({ body }) => accounts.add(body.name, body.role, body.password),
    ),
    endpoint('GET /users/:name', { ...ofUser, summary: 'Show a user' }, ({ params }) =>
      accounts.show(params.name),
    ),
    endpoint('DELETE /users/:name', { ...ofUser, summary: 'Remove a user' }, ({ params }) =>
      accounts.remove(params.name),
    ),
    endpoint(
      'POST /users/:name/role',
      {
        ...ofUser,
        summary: "Change a user's role",
        audit: (body) => `to ${body.role}`,
      },
      ({ params, body }) => accounts.setRole(params.name, body.role),
    ),
    endpoint(
      'POST /users/:name/password',
      { ...ofUser, summary: "Set a user's password" },
      ({ params, body }) => accounts.setPassword(params.name, body.password),
    ),
    endpoint(
      'POST /users/:name/tokens',
      {
        ...ofUser,
        summary: 'Make a token for a user',
        status: 201,
        audit: ({ label }) => label,
      },
      ({ params, body }) => accounts.addToken(params.name, body),
    ),
    endpoint(
      'DELETE /users/:name/tokens/:id',
      { role: 'admin', summary: "Revoke a user's token" },
      ({ params }) => accounts.revokeToken(params.name, params.id),
    ),
  ];
}
