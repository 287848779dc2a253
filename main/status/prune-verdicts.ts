import type { Slices } from '../store/history.ts';
import { headOf, type HistoryTables, nearestVerdict } from './ref-history.ts';

const VERDICTS_PER_SLICE = 50;

/**
 * Deletes the verdicts whose build and build set are gone. One that a ref's status still rests on stays, or else
 * retention would turn a red branch green.
 */
export function* pruneVerdicts(store: HistoryTables): Slices {
  for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined; yield) {
    const page = store.verdicts.orphans({ before, limit: VERDICTS_PER_SLICE });
    const unused = page.filter(({ id, builder, repository, ref: name }) => {
      const isLive = store.refs.find({ repository, name })?.deletedAt === null;
      return !isLive || nearestVerdict(store, builder, headOf(store, { repository, name }))?.id !== id;
    });
    store.verdicts.delete(unused.map(({ id }) => id));
    before = page.at(-1)?.id;
  }
}
