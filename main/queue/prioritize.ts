import { UserError } from '../errors/user-error.ts';
import { isWaiting, type Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { priorityToPass, rankOf } from './merge.ts';

type Tables = Pick<Store, 'buildsets' | 'requests'>;

/** A head start in minutes, or "first" for just enough to put a request ahead of all that are queued. */
export type Priority = number | 'first';

/** Gives a waiting request a priority. What it needs gets at least as much, or it would wait for that instead. */
export function prioritize(store: Tables, request: Request, wanted: Priority): void {
  const { requests } = store;
  if (!isWaiting(request))
    throw new UserError('conflict', `Request ${request.id} has left the queue, so it cannot be moved.`);
  const priority = wanted === 'first' ? priorityOfFirst(store, request) : wanted;
  requests.update(request, { priority });

  const ids = new Set([request.id]);
  for (const id of ids) {
    for (const need of requests.neededBy(id).filter(isWaiting)) {
      if (need.priority < priority) requests.update(need, { priority });
      ids.add(need.id);
    }
  }
}

function priorityOfFirst({ buildsets, requests }: Tables, { id, buildset, priority }: Request): number {
  const { submittedAt } = buildsets.get(buildset);
  return requests
    .oldestByPriority(id)
    .map((other) => priorityToPass(submittedAt, rankOf(other.submittedAt, other.priority)))
    .reduce((highest, each) => Math.max(highest, each), priority);
}
