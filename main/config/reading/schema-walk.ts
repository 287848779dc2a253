import { z } from 'zod';
import { type Meaning, meanings, shorthands } from '../../model/options.ts';
import type { Path } from '../yaml/yaml-source.ts';

export interface Visitor {
  unknownKey(path: Path, key: string, known: string[]): void;
  marked(path: Path, text: string, meaning: Meaning): void;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function keysOf(schema: z.core.$ZodType): string[] {
  const inner = unwrap(schema);
  return inner instanceof z.ZodObject ? Object.keys(inner.shape) : [];
}

/** Whether a schema names this key, or takes any. */
export function takesKey(schema: z.core.$ZodType, key: string): boolean {
  const inner = unwrap(schema);
  if (!(inner instanceof z.ZodObject)) return true;
  const { catchall } = inner.def;
  return Object.hasOwn(inner.shape, key) || (catchall !== undefined && !(catchall instanceof z.ZodNever));
}

/**
 * Walks a value beside its schema, to find what zod cannot: the keys that an unknown one might have been,
 * and marked text. Unlike a refinement, it goes on past invalid parts, so all errors come at once.
 * Gives the value without empty options, since `locks:` with nothing after it means no locks.
 */
export function walk(schema: z.core.$ZodType, value: unknown, path: Path, visitor: Visitor): unknown {
  const inner = unwrap(schema);
  const meaning = meanings.get(inner);
  if (meaning) {
    if (['string', 'number', 'boolean'].includes(typeof value)) visitor.marked(path, String(value), meaning);
    return value;
  }
  if (inner instanceof z.ZodUnion) {
    const option =
      inner.options.find((candidate) => z.safeParse(candidate, value).success) ??
      inner.options.find((candidate) => fits(unwrap(candidate), value));
    return option ? walk(option, value, path, visitor) : value;
  }
  if (inner instanceof z.ZodArray) {
    if (!Array.isArray(value)) return walk(inner.element, value, path, visitor);
    return value.map((item, index) => walk(inner.element, item, [...path, index], visitor));
  }
  if (!isMapping(value)) {
    const key = shorthands.get(inner)?.key;
    const field = key && inner instanceof z.ZodObject ? (inner.shape[key] as z.ZodType) : undefined;
    return field ? walk(field, value, path, visitor) : value;
  }
  if (inner instanceof z.ZodRecord) {
    const walked = Object.entries(value).map(([key, item]) => [
      key,
      walk(inner.valueType, item, [...path, key], visitor),
    ]);
    return Object.fromEntries(walked);
  }
  if (!(inner instanceof z.ZodObject)) return value;

  const shape = inner.shape as Record<string, z.ZodType>;
  const entries = Object.entries(value).flatMap(([key, item]) => {
    const field = Object.hasOwn(shape, key) ? shape[key] : inner.def.catchall;
    if (!field) visitor.unknownKey([...path, key], key, Object.keys(shape));
    return field && item !== null ? [[key, walk(field, item, [...path, key], visitor)]] : [];
  });
  return Object.fromEntries(entries);
}

function fits(schema: z.core.$ZodType, value: unknown): boolean {
  if (schema instanceof z.ZodArray) return Array.isArray(value);
  const takesMapping = schema instanceof z.ZodObject || schema instanceof z.ZodRecord;
  return !Array.isArray(value) && takesMapping === isMapping(value);
}

/** A schema and those inside it, through defaults, optionality and conversions. */
export function layersOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodPipe)
    return [schema, ...layersOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in)];
  const { def } = schema._zod;
  return 'innerType' in def ? [schema, ...layersOf(def.innerType as z.core.$ZodType)] : [schema];
}

/** The outermost marked layer, or else the one with a structure. */
function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  const layers = layersOf(schema);
  return layers.find((layer) => meanings.get(layer)) ?? layers.at(-1) ?? schema;
}
