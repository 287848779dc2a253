import { isDeepStrictEqual } from 'node:util';
import type { SchedulerType } from '../sdk/scheduler.ts';
import type { Held } from '../store/history.ts';

/** What a scheduler with this stored state may still submit. */
export function heldBy(type: SchedulerType, state: unknown): Held {
  try {
    if (state === undefined || isDeepStrictEqual(state, type.initialState()))
      return { changes: [], buildsets: [] };
    if (!type.holds) return allGivenTo(type);
    const { changes = [], buildsets = [] } = type.holds(state);
    return { changes, buildsets };
  } catch {
    // A plugin's error must neither lose its changes nor keep retention from deleting builds.
    return allGivenTo(type);
  }
}

export function joinHeld(all: readonly Held[]): Held {
  const join = (lists: Held['changes'][]): Held['changes'] =>
    lists.every((ids) => ids !== 'all') ? lists.flat() : 'all';
  return {
    changes: join(all.map(({ changes }) => changes)),
    buildsets: join(all.map(({ buildsets }) => buildsets)),
  };
}

function allGivenTo(type: SchedulerType): Held {
  return { changes: type.onChange ? 'all' : [], buildsets: type.onBuildsetFinished ? 'all' : [] };
}
