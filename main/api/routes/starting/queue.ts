import type { LockDefinition } from '../../../model/farm.ts';
import type { LockView } from '../../../model/views/starting/queue.ts';
import type { Dispatcher } from '../../../queue/dispatch/dispatcher.ts';
import type { HeldLocks } from '../../../queue/held-locks.ts';
import type { Queue } from '../../../queue/queue.ts';
import { type Request, stateOf } from '../../../store/queue/requests.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { mapPage, paginateByOffset, whole } from '../../paging.ts';
import type { Presenter } from '../../views/presenter.ts';
import { presentLock, presentRequest } from '../../views/waiting.ts';
import { named, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'buildsets' | 'commits' | 'holdings' | 'requests' | 'steps'>;
  readonly presenter: Presenter;
  readonly queue: Pick<Queue, 'cancel' | 'move'>;
  readonly dispatcher: Pick<Dispatcher, 'line' | 'settled'>;
  readonly heldLocks: Pick<HeldLocks, 'confirmLock'>;
}

export function queueRoutes({ store, presenter, queue, dispatcher, heldLocks }: Deps): Endpoint[] {
  const requestAt = (id: number): Request =>
    store.requests.find(id) ?? throwMissing(`There is no request ${id}.`);
  const showLock = (lock: LockDefinition): LockView => presentLock(store, lock, dispatcher.line());

  return [
    endpoint(
      'GET /queue',
      { role: 'view', summary: 'List what waits and why, next first' },
      async ({ query }) => {
        await dispatcher.settled();
        const line = dispatcher.line();
        const page = paginateByOffset(query, (offset, limit) => {
          // Nothing is dispatched until there is a good configuration.
          const order =
            line.batches.size > 0 ? line.firstRequests(offset + limit) : store.requests.queuedIds();
          return order.slice(offset, offset + limit);
        });
        return mapPage(page, (id) => {
          const request = store.requests.find(id);
          // A request may leave the queue while earlier items of the answer are being written.
          return request && stateOf(request) === 'queued'
            ? presentRequest(store, request, dispatcher.line())
            : undefined;
        });
      },
    ),
    endpoint('POST /queue/:id/cancel', { role: 'force', summary: 'Cancel a request' }, ({ params }) => {
      queue.cancel(requestAt(params.id));
      return presentRequest(store, requestAt(params.id), dispatcher.line());
    }),
    endpoint(
      'POST /queue/:id/priority',
      { role: 'force', summary: 'Move a waiting request' },
      ({ params, body }) => {
        queue.move(requestAt(params.id), body.priority);
        return presentRequest(store, requestAt(params.id), dispatcher.line());
      },
    ),
    endpoint(
      'GET /locks',
      { role: 'view', summary: 'List the locks, with holders and waiters' },
      async () => {
        await dispatcher.settled();
        return mapPage(whole([...presenter.definitions.locks.values()]), showLock);
      },
    ),
    endpoint(
      'POST /locks/:name/release',
      { role: 'admin', summary: "Release a lock's unconfirmed holders" },
      async ({ params }) => {
        const lock = named('lock', presenter.definitions.locks, params.name);
        heldLocks.confirmLock(lock.name);
        await dispatcher.settled();
        return showLock(lock);
      },
    ),
    endpoint('GET /schedulers', { role: 'view', summary: 'List the schedulers' }, () =>
      whole(
        [...presenter.definitions.schedulers.values()].map((scheduler) => presenter.scheduler(scheduler)),
      ),
    ),
  ];
}
