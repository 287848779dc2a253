import { z } from 'zod';
import type { Field, Section, Shape, TypedShape } from '../../model/views/shape.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import { kindsIn, type TypedKind } from '../reading/kinds.ts';
import { takesKey } from '../reading/schema-walk.ts';
import { sections } from '../schema/sections.ts';
import { labelOf } from './labels.ts';
import { fieldOf, fieldsOf, metaOf, shapeOf } from './shapes.ts';

/** Everything that the file may hold, with the types that this catalog knows. */
export function describeSections(catalog: Catalog): Section[] {
  const kinds: Record<string, TypedKind | { noun: string; options: z.ZodType }> = kindsIn(catalog);
  return Object.entries(sections).map(([key, schema]): Section => {
    const section = fieldOf(key, schema);
    const kind = kinds[key];
    if (!kind) return section;
    const entry = 'types' in kind ? typedShape(kind) : shapeOf(kind.options);
    const value = key === 'builders' ? withStepsAndFactory(entry, catalog) : entry;
    return { ...section, noun: kind.noun, shape: { kind: 'map', key: shapeOf(z.string()), value } };
  });
}

/** A builder's schema leaves its steps and its factory open, since they are read by their types. */
function withStepsAndFactory(builder: Shape, catalog: Catalog): Shape {
  if (builder.kind !== 'group') return builder;
  const step = typedShape(kindsIn(catalog).steps);
  const factory = typedShape(kindsIn(catalog).factory);
  // A factory hands these options to its checkout step unread.
  const source = step.types.find(({ name }) => name === 'checkout')?.fields ?? [];
  const checkout: Shape = { kind: 'either', options: [{ kind: 'flag' }, { kind: 'group', fields: source }] };
  const types = factory.types.map((type) => ({ ...type, fields: reshaped(type.fields, { checkout }) }));
  const steps: Shape = { kind: 'list', item: step, isStrict: true };
  return {
    ...builder,
    fields: reshaped(builder.fields, { steps, factory: { ...factory, types, isTypeEnough: true } }),
  };
}

function reshaped(fields: Field[], shapes: Record<string, Shape>): Field[] {
  return fields.map((field) => ({ ...field, shape: shapes[field.key] ?? field.shape }));
}

function typedShape({
  noun,
  shared,
  types,
  fallback,
  shorthand,
  overridable = [],
  defaults: usual,
}: TypedKind): TypedShape {
  const sharedFields = fieldsOf(shared).map((field): Field => {
    const isMarked = metaOf(shared.shape[field.key] as z.ZodType).common === true;
    return { ...field, isCommon: field.isRequired || isMarked };
  });
  return {
    kind: 'typed',
    noun,
    fallback,
    shorthand,
    types: Object.entries(types).map(([name, { options, defaults: own }]) => {
      const defaults: Record<string, unknown> = { ...usual, ...own };
      const { title = labelOf(name), description } = metaOf(options);
      const overridden = overridable.filter((key) => takesKey(options, key));
      const withDefaults = sharedFields
        .filter(({ key }) => !overridden.includes(key))
        .map((field) => ({
          ...field,
          default: defaults[field.key] ?? field.default,
        }));
      const fields = [...fieldsOf(options), ...withDefaults].sort(
        (a, b) => Number(b.isRequired) - Number(a.isRequired),
      );
      return { name, label: title, help: description, fields };
    }),
  };
}
