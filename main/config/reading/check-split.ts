import type { StepDefinition } from '../../model/farm.ts';
import { actsOutside, type Catalog } from '../../sdk/catalog.ts';

/** What is wrong with a step's `split`, given the steps that come before it. */
export function checkSplit(
  catalog: Catalog,
  step: StepDefinition,
  earlier: readonly StepDefinition[],
): string | undefined {
  if (!step.split) return undefined;
  const hasSideEffects = (each: StepDefinition): boolean =>
    each.triggers.length > 0 || actsOutside(catalog, each);
  if (!/(?<!%)%\(files[):]/.test(JSON.stringify(step.options)))
    return 'the step does not use %(files)s, so every batch would do the same. Put that in its command';
  if (hasSideEffects(step))
    return "a lost worker's files run again, so a step with side effects cannot be split";
  if (step.cache) return 'a step cannot have both "split" and "cache". Remove one of the two';

  const other = earlier.find(({ split }) => split);
  if (other)
    return `"${other.name}" is split already, and the steps after it run once. Give this step a builder of its own`;
  const withSideEffects = earlier.find(hasSideEffects);
  if (withSideEffects)
    return `the steps before a split run on each worker, and "${withSideEffects.name}" has side effects. Move it after this step, or into a builder that this one needs`;
  const latest = earlier.find(({ options }) => options.alwaysUseLatest === true);
  if (latest) return `each worker could get another revision. Remove "alwaysUseLatest" from "${latest.name}"`;
  return undefined;
}
