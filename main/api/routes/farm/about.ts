import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { baseUrlOf } from '../../status/links.ts';
import type { Presenter } from '../../views/presenter.ts';

interface Deps {
  readonly version: string;
  readonly store: Pick<Store, 'sqliteVersion'>;
  readonly presenter: Presenter;
}

/** The versions of Headrace and of what it runs on. */
export function versionsOf({ version, store }: Pick<Deps, 'version' | 'store'>): Record<string, string> {
  const { node, electron } = process.versions;
  return {
    Headrace: version,
    ...(electron && { Electron: electron }),
    'Node.js': node,
    SQLite: store.sqliteVersion(),
  };
}

export function aboutRoutes({ version, store, presenter }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /about',
      { role: 'view', summary: "Show the master's versions and its address" },
      ({ context }) => ({
        versions: versionsOf({ version, store }),
        url: baseUrlOf(context, presenter.definitions),
      }),
    ),
  ];
}
