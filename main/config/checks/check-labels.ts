import { sliced } from '../../concurrency/sliced.ts';
import { hasLabels, noWorkerHas } from '../../model/labels.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Issue } from '../reading/reader.ts';
import { pathOf } from './check-farm.ts';

const MAX_WARNINGS = 100;

/** Warns of each builder whose labels none of its workers can have, whatever their platforms turn out to be. */
export async function checkLabels({ farm }: Configuration): Promise<Issue[]> {
  const warnings: Issue[] = [];
  for await (const builder of sliced(farm.builders.values())) {
    const { name, workers, requires } = builder;
    if (!requires || workers.some((each) => hasLabels(requires, farm.workers.get(each)?.labels ?? [])))
      continue;
    const message = `"${name}" can never start: ${noWorkerHas(requires)}. Add it to a worker's "labels"`;
    if (warnings.push({ path: [...pathOf(builder), 'requires'], message }) === MAX_WARNINGS) break;
  }
  return warnings;
}
