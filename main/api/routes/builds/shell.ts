import { endpoint, type Endpoint } from '../../endpoint.ts';
import { presentShell, type ShellDeps } from '../../views/shell.ts';
import { buildAt } from '../addressing.ts';

export function shellRoutes(deps: ShellDeps): Endpoint[] {
  return [
    endpoint(
      'GET /builders/:name/builds/:number/shell',
      { role: 'admin', summary: "Say how to reach a step's folder, and with which variables" },
      ({ params, query }) => presentShell(deps, buildAt(deps.store, params), query.step),
    ),
  ];
}
