import type { Properties, StepDefinition } from '../../model/farm.ts';
import { fill, hasPlaceholders, isOn } from '../../model/template.ts';
import { singleMatcher } from '../../patterns/globs.ts';
import { callFunction, type Catalog } from '../../sdk/catalog.ts';

/** Whether a step's `doStepIf` lets it run. */
export function isMet(
  condition: StepDefinition['doStepIf'],
  properties: Properties,
  catalog: Pick<Catalog, 'functions'>,
): boolean {
  if (typeof condition === 'boolean') return condition;
  if (typeof condition !== 'string') {
    return Object.entries(condition).every(([name, globs]) => {
      const value = Object.hasOwn(properties, name) ? String(properties[name]) : '';
      return globs.some((glob) => glob === value || (glob !== '' && singleMatcher(glob)(value)));
    });
  }
  if (!hasPlaceholders(condition)) return Boolean(callFunction(catalog, condition, properties));
  return isOn(fill(condition, properties));
}
