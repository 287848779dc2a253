import type { Farm } from '../model/farm.ts';
import { withNeeds } from './plan.ts';

/** The builders and schedulers whose builds can reach a step with side effects, directly, or through triggers and what those need. */
export function leadingToSideEffects(farm: Farm): Record<'builders' | 'schedulers', ReadonlySet<string>> {
  // The builders of a matrix share their steps, which are read once for all of them.
  const bySteps = Map.groupBy(farm.builders.values(), ({ steps }) => steps);
  const all = [...bySteps].flatMap(([steps, builders]) => {
    const triggered = [...new Set(steps.flatMap(({ triggers }) => triggers))];
    const hasSideEffects = steps.some(({ sideEffects }) => sideEffects);
    return builders.map(({ name }) => ({ name, triggered, hasSideEffects }));
  });
  const triggers = Map.groupBy(
    all.flatMap(({ name, triggered }) => triggered.map((to) => ({ from: name, to }))),
    ({ to }) => to,
  );
  const starts = Map.groupBy(
    [...farm.schedulers.values()].flatMap(({ name, builders }) =>
      withNeeds(builders, farm.builders).map((to) => ({ from: name, to })),
    ),
    ({ to }) => to,
  );
  const builders = new Set(all.flatMap(({ name, hasSideEffects }) => (hasSideEffects ? name : [])));
  const schedulers = new Set<string>();
  // The loop also visits the builders that it adds.
  for (const builder of builders) {
    for (const { from: scheduler } of starts.get(builder) ?? []) {
      if (schedulers.has(scheduler)) continue;
      schedulers.add(scheduler);
      for (const { from } of triggers.get(scheduler) ?? []) builders.add(from);
    }
  }
  return { builders, schedulers };
}
