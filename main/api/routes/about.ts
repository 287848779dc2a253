import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { baseUrlOf } from '../status/links.ts';
import type { Presenter } from '../views/presenter.ts';

interface Deps {
  readonly version: string;
  readonly store: Pick<Store, 'sqliteVersion'>;
  readonly presenter: Presenter;
}

export function aboutRoutes({ version, store, presenter }: Deps): Endpoint[] {
  const { node, electron } = process.versions;
  return [
    endpoint(
      'GET /about',
      { role: 'view', summary: "Show the master's versions and its address" },
      ({ context }) => ({
        versions: {
          Headrace: version,
          ...(electron && { Electron: electron }),
          'Node.js': node,
          SQLite: store.sqliteVersion(),
        },
        url: baseUrlOf(context, presenter.definitions),
      }),
    ),
  ];
}
