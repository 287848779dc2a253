import { describeSections } from '../../config/editing/sections.ts';
import { fieldOf } from '../../config/editing/shapes.ts';
import type { Field, Section, Shape } from '../../model/views/shape.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import { whenOptions } from '../when.ts';

const FARM_ONLY_STEPS = ['masterShell', 'trigger'];

/** Everything that a `.headrace.yaml` may hold, for editors. */
export function describePipeline(catalog: Catalog): Section[] {
  const steps = Object.entries(catalog.steps).filter(([type]) => !FARM_ONLY_STEPS.includes(type));
  return describeSections({ ...catalog, steps: Object.fromEntries(steps) }).flatMap((section) => {
    const { key, shape } = section;
    if (key !== 'builders' || shape.kind !== 'map' || shape.value.kind !== 'group') return [];
    const fields = [whenField(), ...shape.value.fields.filter((field) => field.key !== 'builddir')];
    return { ...section, shape: { ...shape, value: { ...shape.value, fields } } };
  });
}

function whenField(): Field {
  const field = fieldOf('when', whenOptions);
  const manual: Shape = { kind: 'choice', values: ['manual'] };
  return { ...field, shape: { kind: 'either', options: [field.shape, manual] } };
}
