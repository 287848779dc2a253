import type { BuilderDefinition } from '../../model/farm.ts';
import { inDependencyOrder } from '../../planner/dependency-order.ts';
import { pathOf } from '../checks/check-farm.ts';
import type { Reader } from './reader.ts';

/** Pairs of a builder and one that it needs. A build set stores a row for each. */
const MAX_NEEDS = 10_000;

/**
 * Replaces a matrix's name in `needs` by its builders. Each builder also gets the parameters of those that it needs,
 * since whoever forces it starts them too.
 */
export function linkNeeds(
  reader: Reader,
  builders: Map<string, BuilderDefinition>,
  expand: (name: string) => string[],
): void {
  let count = 0;
  for (const builder of builders.values()) {
    if (builder.needs.length === 0) continue;
    const needs = count > MAX_NEEDS ? [] : [...new Set(builder.needs.flatMap(expand))];
    count += needs.length;
    if (needs.length > 0 && count > MAX_NEEDS) {
      const message = `the farm has more than ${MAX_NEEDS} pairs of a builder and one that it needs. Let one builder stand between two matrices`;
      reader.report([...pathOf(builder), 'needs'], message);
    }
    builders.set(builder.name, { ...builder, needs });
  }

  for (const name of inDependencyOrder(builders.keys(), (each) => builders.get(each)?.needs ?? [])) {
    const builder = builders.get(name);
    if (!builder || builder.needs.length === 0) continue;
    const all = [builder, ...builder.needs.flatMap((need) => builders.get(need) ?? [])];
    const byName = Map.groupBy(
      all.flatMap(({ parameters }) => parameters),
      (parameter) => parameter.name,
    );
    builders.set(name, { ...builder, parameters: [...byName.values()].flatMap((same) => same.slice(0, 1)) });
  }
}
