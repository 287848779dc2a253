import { isDeepStrictEqual } from 'node:util';
import type { Change, NewChange } from '../model/source/change.ts';
import type { Store } from '../store/store.ts';
import { stateOfPoller } from './poller-state.ts';
import { isSameCommit, revisionsLike, timesLike } from './same-commit.ts';

export interface Intake {
  readonly store: Pick<Store, 'changes' | 'settings' | 'transaction'>;
  /** Stores changes, and tells the schedulers. */
  submit(changes: readonly NewChange[]): Change[];
}

export interface Received {
  readonly change: Change;
  readonly isNew: boolean;
}

/** A route is the way by which a change arrived: this one for `sendchange` and hooks, or else a poller's type. */
export const PUSHED = 'pushed';

/**
 * Takes in changes, oldest first, so that a commit which comes by several routes is one change. Each route
 * accounts for a change once: when the same route tells of a commit again, its branch was moved back to it.
 */
export function receive(intake: Intake, route: string, reported: readonly NewChange[]): Received[] {
  const { store } = intake;
  return store.transaction(() => {
    // The default branch is read once for each repository, since a poller's state is large: it lists all the
    // branches.
    const repositories = [...new Set(reported.map(({ repository }) => repository))];
    const defaultBranches = new Map(
      repositories.map((name) => [name, name && stateOfPoller(store, name).get()?.defaultBranch]),
    );
    const arrivals = reported.map((each) => {
      const change = withDefaultBranch(each, defaultBranches.get(each.repository));
      const known = findKnown(store, route, change);
      if (known) store.changes.addRoute(known.id, route);
      return { change, known };
    });
    const newestKnown = new Map(
      arrivals.flatMap(({ change, known }, index) => (known ? [[change.branch, { index, known }]] : [])),
    );
    const stored = intake.submit(
      arrivals.flatMap(({ change, known }, index) => {
        const later = newestKnown.get(change.branch);
        return known ? [] : { ...change, overtakenBy: later && later.index > index ? later.known.id : null };
      }),
    );
    for (const { id } of stored) store.changes.addRoute(id, route);
    return arrivals.flatMap(({ known }): Received[] =>
      known
        ? [{ change: known, isNew: false }]
        : stored.splice(0, 1).map((change) => ({ change, isNew: true })),
    );
  });
}

/** Schedulers choose by a branch's name, so whichever report comes first must carry it. */
function withDefaultBranch(change: NewChange, name: string | null | undefined): NewChange {
  if (!name || (change.branch ?? name) !== name) return change;
  return { ...change, branch: name, onDefaultBranch: true };
}

function findKnown({ changes }: Intake['store'], route: string, change: NewChange): Change | undefined {
  return changes
    .resembling(change, revisionsLike(change), timesLike(change))
    .filter((known) => isSameCommit(known, change))
    .find((known) => {
      const routes = changes.routesOf(known.id);
      if (!routes.includes(route)) return true;
      const cameOtherwiseToo = routes.length > 1;
      // syncmail and Bonsai send a message for each folder of a commit.
      if (change.revision === null) return cameOtherwiseToo && known.files.length > change.files.length;
      // A hook may try again, not knowing that its first report arrived.
      return route === PUSHED && (cameOtherwiseToo || saysTheSame(known, change)) && changes.isLatest(known);
    });
}

function saysTheSame(one: NewChange, other: NewChange): boolean {
  return (['who', 'comments', 'category', 'files'] as const).every((field) =>
    isDeepStrictEqual(one[field], other[field]),
  );
}
