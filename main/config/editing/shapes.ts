import { z } from 'zod';
import { meanings, shorthands } from '../../model/options.ts';
import type { Field, GroupShape, Shape } from '../../model/views/shape.ts';
import { layersOf } from '../reading/schema-walk.ts';
import { labelOf } from './labels.ts';

type Schema = z.core.$ZodType;

// A type with this few options has nothing worth folding away.
const FEW_OPTIONS = 4;

/** What may be written where a schema applies. Whatever is not understood is `any`, and is left as it is. */
export function shapeOf(schema: Schema): Shape {
  const layers = layersOf(schema);
  const inner = layers.at(-1);
  const meaning = layers.map((layer) => meanings.get(layer)).find(Boolean);
  const { format } = metaOf(schema);
  if (format === 'duration' || format === 'size' || format === 'command') return { kind: format };
  if (meaning && 'to' in meaning)
    return { kind: 'reference', to: meaning.to, isTemplate: meaning.kind === 'templated reference' };

  if (inner instanceof z.ZodString || inner instanceof z.ZodStringFormat)
    return { kind: 'text', isTemplate: meaning !== undefined };
  if (inner instanceof z.ZodNumber)
    return { kind: 'number', min: finite(inner.minValue), max: finite(inner.maxValue) };
  if (inner instanceof z.ZodBoolean) return { kind: 'flag' };
  if (inner instanceof z.ZodEnum) return { kind: 'choice', values: inner.options };
  if (inner instanceof z.ZodLiteral)
    return {
      kind: 'choice',
      values: [...inner.values].flatMap((value) => (typeof value === 'bigint' ? [] : (value ?? []))),
    };
  if (inner instanceof z.ZodUnion) {
    const labels = inner.options.map((option) => metaOf(option).title ?? null);
    return { kind: 'either', options: inner.options.map(shapeOf), ...(labels.some(Boolean) && { labels }) };
  }
  if (inner instanceof z.ZodRecord) {
    const isNullable = layersOf(inner.valueType).some((layer) => layer instanceof z.ZodNullable);
    const [key, value] = [shapeOf(inner.keyType), shapeOf(inner.valueType)];
    return { kind: 'map', key, value, ...(isNullable && { isNullable }) };
  }
  if (inner instanceof z.ZodArray) {
    const isStrict = !layers.some(
      (layer) => layer instanceof z.ZodPipe && layer.in instanceof z.ZodTransform,
    );
    return { kind: 'list', item: shapeOf(inner.element), isStrict };
  }
  return inner instanceof z.ZodObject ? groupOf(inner) : { kind: 'any' };
}

/** A type's own options. */
export function fieldsOf(schema: Schema): Field[] {
  const shape = shapeOf(schema);
  return shape.kind === 'group' ? shape.fields : [];
}

export function fieldOf(key: string, schema: Schema, isCommonByDefault = false): Field {
  const { title, description, common } = metaOf(schema);
  const unset = z.safeParse(schema, undefined);
  const shape = shapeOf(schema);
  const isCommand = [shape, ...(shape.kind === 'either' ? shape.options : [])].some(
    ({ kind }) => kind === 'command',
  );
  return {
    key,
    label: title ?? labelOf(key),
    help: description,
    isRequired: !unset.success,
    isCommon: !unset.success || (typeof common === 'boolean' ? common : isCommonByDefault || isCommand),
    default: unset.data,
    shape,
  };
}

/** A schema's `.describe()` and `.meta()` values. An outer wrapper overrides an inner one. */
export function metaOf(schema: Schema): z.GlobalMeta {
  return layersOf(schema).reduce((outer, layer) => ({ ...z.globalRegistry.get(layer), ...outer }), {});
}

function groupOf(schema: z.ZodObject): GroupShape {
  const options = Object.entries<Schema>(schema.shape);
  const { catchall } = schema.def;
  return {
    kind: 'group',
    fields: options.map(([key, option]) => fieldOf(key, option, options.length <= FEW_OPTIONS)),
    shorthand: shorthands.get(schema)?.key,
    rest: catchall && !(catchall instanceof z.ZodNever) ? shapeOf(catchall) : undefined,
  };
}

function finite(bound: number | null): number | undefined {
  return bound !== null && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined;
}
