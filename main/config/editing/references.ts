import type { Field, Section, Shape } from '../../model/views/shape.ts';
import { isMapping } from '../reading/schema-walk.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { asMapping } from './values.ts';

/** A value or a key of the file, with the shape that the schema gives it. */
export interface SchemaValue {
  readonly path: Path;
  readonly isKey: boolean;
  readonly shape: Shape;
  readonly value: unknown;
}

export interface Reference extends SchemaValue {
  /** The kind of entry that it names, such as "worker". */
  readonly to: string;
  readonly name: string;
}

const SECRET = /(?<!%)%\(secret:([^)]+)\)s/g;

/** Every place where the file names one of its own entries. */
export function referencesIn(sections: Section[], file: unknown): Reference[] {
  const references: Reference[] = [];
  // One value at a time, since all of a large file's, with their paths, take far more memory than the file.
  for (const found of schemaValuesIn(sections, file)) references.push(...referencesAt(found));
  return references;
}

function referencesAt(found: SchemaValue): Reference[] {
  const { shape, value } = found;
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return [];
  const text = String(value);
  const isTemplate = shape.kind === 'command' || ('isTemplate' in shape && shape.isTemplate);
  const secrets = isTemplate ? [...text.matchAll(SECRET)] : [];
  if (secrets.length > 0) return secrets.map(([, name = '']) => ({ ...found, to: 'secret', name }));
  return shape.kind === 'reference' ? [{ ...found, to: shape.to, name: text }] : [];
}

/** The text that holds a reference, after the entry that it names is renamed to `to`. */
export function renamedText({ value, name }: Reference, to: string): string {
  if (String(value) === name) return to;
  return String(value).replace(SECRET, (whole, secret) => (secret === name ? `%(secret:${to})s` : whole));
}

export function schemaValuesIn(sections: Section[], file: unknown): Generator<SchemaValue> {
  return inside({ kind: 'group', fields: sections }, file, []);
}

/** The options that a mapping has, given its type. */
export function fieldsFor(shape: Shape, value: unknown): Field[] {
  if (shape.kind !== 'typed') return shape.kind === 'group' ? shape.fields : [];
  const type = asMapping(value).type ?? shape.fallback;
  return shape.types.find(({ name }) => name === type)?.fields ?? [];
}

function* inside(shape: Shape, value: unknown, path: Path): Generator<SchemaValue> {
  if (value === undefined || value === null) return;
  yield { path, isKey: false, shape, value };

  if (shape.kind === 'either') {
    for (const option of shape.options) yield* inside(option, value, path);
  } else if (Array.isArray(value)) {
    const item = shape.kind === 'list' ? shape.item : shape.kind === 'command' && shape;
    if (item) for (const [index, each] of value.entries()) yield* inside(item, each, [...path, index]);
  } else if (shape.kind === 'list') {
    yield* inside(shape.item, value, path);
  } else if (isMapping(value)) {
    const fields = fieldsFor(shape, value);
    const other = shape.kind === 'map' ? shape.value : shape.kind === 'group' ? shape.rest : undefined;
    for (const [key, each] of Object.entries(value)) {
      if (shape.kind === 'map') yield { path: [...path, key], isKey: true, shape: shape.key, value: key };
      const known = fields.find((field) => field.key === key)?.shape ?? other;
      if (known) yield* inside(known, each, [...path, key]);
    }
  } else if (shape.kind === 'group' || shape.kind === 'typed') {
    const alone = fieldsFor(shape, value).find(({ key }) => key === shape.shorthand);
    if (alone) yield* inside(alone.shape, value, path);
  }
}
