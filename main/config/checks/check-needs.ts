import { cyclesAmong } from '../../planner/dependency-order.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Issue } from '../reading/reader.ts';
import { pathOf } from './check-farm.ts';

const LISTED_NAMES = 10;

/** Builders that need each other in a circle could never start. */
export function* checkNeeds({ farm: { builders } }: Configuration): Generator<Issue> {
  for (const cycle of cyclesAmong(builders.keys(), (name) => builders.get(name)?.needs ?? [])) {
    const builder = builders.get(cycle[0] ?? '');
    if (!builder) continue;
    const shown = cycle.length > LISTED_NAMES ? [...cycle.slice(0, LISTED_NAMES), '…', builder.name] : cycle;
    yield {
      path: [...pathOf(builder), 'needs'],
      message: `${shown.join(' → ')} is a cycle, so none of them could start. Remove one of these needs`,
    };
  }
}
