import type { MasterLogEntry } from '../../../model/views/farm/master-log.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';

interface Deps {
  readonly readMasterLog: () => Promise<MasterLogEntry[]>;
}

export function masterLogRoutes({ readMasterLog }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /farm/log',
      { role: 'admin', summary: "List the newest entries of the master's own log" },
      async ({ query }) => whole((await readMasterLog()).slice(0, query.limit)),
    ),
  ];
}
