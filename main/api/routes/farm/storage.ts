import type { Upkeep } from '../../../upkeep/upkeep.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { type HistoryStore, presentBuildDetail } from '../../views/history.ts';
import { buildAt } from '../addressing.ts';

interface Deps {
  readonly store: HistoryStore;
  readonly upkeep: Pick<Upkeep, 'measure' | 'clean' | 'setPinned'>;
}

export function storageRoutes({ store, upkeep }: Deps): Endpoint[] {
  const pinning = (verb: 'pin' | 'unpin', summary: string): Endpoint =>
    endpoint(
      `POST /builders/:name/builds/:number/${verb}`,
      { role: 'force', summary },
      ({ params, query }) => {
        const build = buildAt(store, params);
        upkeep.setPinned(build.id, verb === 'pin');
        return presentBuildDetail(store, build, query);
      },
    );

  return [
    endpoint('GET /storage', { role: 'admin', summary: "Show the use of the master's disk" }, () =>
      upkeep.measure(),
    ),
    endpoint('POST /storage/clean', { role: 'admin', summary: 'Apply the retention now' }, () =>
      upkeep.clean(),
    ),
    pinning('pin', 'Keep a build, whatever the retention says'),
    pinning('unpin', 'Leave a build to the retention again'),
  ];
}
