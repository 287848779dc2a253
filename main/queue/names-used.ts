import { walk } from '../config/reading/schema-walk.ts';
import { type BuilderDefinition, hasCheckout, type StepDefinition } from '../model/farm.ts';
import type { Referable } from '../model/options.ts';
import { secretsAmong } from '../model/template.ts';
import type { Catalog, Configuration } from '../sdk/catalog.ts';

interface UsedName {
  readonly kind: Referable;
  readonly name: string;
}

/** The entries of `farm.yaml` that a build of this definition refers to, or may be about to trigger. */
export function namesUsedBy(definition: BuilderDefinition, { farm, catalog }: Configuration): UsedName[] {
  const { name, env, services, locks, steps } = definition;
  const as = (kind: Referable, names: readonly string[]): UsedName[] => names.map((name) => ({ kind, name }));
  const schedulers = steps.flatMap(({ triggers }) => triggers);
  const triggered = schedulers.flatMap((scheduler) => farm.schedulers.get(scheduler)?.builders ?? []);
  const lockUses = [...locks, ...steps.flatMap((step) => step.locks)];
  return [
    ...as('builder', [name, ...triggered]),
    ...as('scheduler', schedulers),
    // Every repository counts, since a checkout need not name the one that it uses.
    ...as('repository', hasCheckout(steps) ? [...farm.repositories.keys()] : []),
    ...as(
      'lock',
      lockUses.map(({ lock }) => lock),
    ),
    ...as('secret', secretsAmong([env, services, steps.map(({ options }) => options)])),
    ...steps.flatMap((step) => referencesOf(step, catalog)),
  ];
}

/** The options that the schema of the step's type marks as names of other entries. */
function referencesOf({ type, options }: StepDefinition, { steps }: Catalog): UsedName[] {
  const schema = Object.hasOwn(steps, type) ? steps[type]?.options : undefined;
  const found: UsedName[] = [];
  if (!schema) return found;
  walk(schema, options, [], {
    unknownKey: () => undefined,
    marked(_path, name, meaning) {
      if (meaning.kind !== 'template') found.push({ kind: meaning.to, name });
    },
  });
  return found;
}
