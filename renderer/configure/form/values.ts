import type { Field, Shape, TypedShape } from '../../../main/model/views/shape.ts';
import { formatBytes } from '../../format/text.ts';

export type Mapping = Record<string, unknown>;
export type Scalar = string | number | boolean;

function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isScalar(value: unknown): value is Scalar {
  return ['string', 'number', 'boolean'].includes(typeof value);
}

export function asMapping(value: unknown): Mapping {
  return isMapping(value) ? value : {};
}

/** Reads a value as a list. A single item counts as a list of one. */
export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

/** The value to write for a list's new items. A list written as a single item stays so while it has one. */
export function relisted(before: unknown, items: unknown[]): unknown {
  const filled = items.filter((item) => item !== undefined);
  return filled.length === 1 && before !== undefined && !Array.isArray(before)
    ? filled[0]
    : unlessEmpty(filled);
}

/** Sets one option and keeps all others, known or not. A new one goes where `order` has it. */
export function withOption(options: Mapping, key: string, value: unknown, order: string[] = []): Mapping {
  const entries = Object.entries(options);
  const present = entries.findIndex(([name]) => name === key);
  const earlier = ['type', ...order.slice(0, Math.max(order.indexOf(key), 0))];
  const at = present >= 0 ? present : entries.findLastIndex(([name]) => earlier.includes(name)) + 1;
  entries.splice(
    at,
    present >= 0 ? 1 : 0,
    ...(value === undefined ? [] : [[key, value] as [string, unknown]]),
  );
  return Object.fromEntries(entries);
}

export function unlessEmpty<Value extends object>(value: Value): Value | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

/** Reads text as YAML would, except that 007 and 3.10 stay as they were typed. */
export function readScalar(text: string): Scalar {
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

export function readFlag(value: unknown): boolean | undefined {
  if (!isScalar(value)) return undefined;
  return (
    /^(true|yes|on)$/i.test(String(value)) || (/^(false|no|off)$/i.test(String(value)) ? false : undefined)
  );
}

export function typeOf(shape: TypedShape, value: unknown): TypedShape['types'][number] | undefined {
  const type = asMapping(value).type ?? shape.fallback;
  return shape.types.find(({ name }) => name === type);
}

export function fieldsOf(shape: Shape, value: unknown): Field[] {
  if (shape.kind === 'typed') return typeOf(shape, value)?.fields ?? [];
  return shape.kind === 'group' ? shape.fields : [];
}

/** Changes a mapping's type, and drops the options that only the previous type had. */
export function withType(shape: TypedShape, value: unknown, type: string): Mapping {
  const keysOf = (of: unknown): string[] => fieldsOf(shape, of).map(({ key }) => key);
  const [before, after] = [keysOf(value), keysOf({ type })];
  const kept = Object.entries(asMapping(value)).filter(
    ([key]) => after.includes(key) || !before.includes(key),
  );
  return withOption(Object.fromEntries(kept), 'type', type);
}

/** Whether the shape's control can show the value without losing any of it. */
export function fits(shape: Shape, value: unknown): boolean {
  if (value === undefined) return true;
  switch (shape.kind) {
    case 'flag':
      return readFlag(value) !== undefined;
    case 'choice':
      return shape.values.some((choice) => choice === value);
    case 'command':
      return isScalar(value) || (Array.isArray(value) && value.every(isScalar));
    case 'list':
      return Array.isArray(value) || (!shape.isStrict && fits(shape.item, value));
    case 'group':
      return isMapping(value) || (shape.shorthand !== undefined && isScalar(value));
    case 'map':
    case 'typed':
      return isMapping(value);
    case 'either':
      return shape.options.some((option) => fits(option, value));
    default:
      return isScalar(value);
  }
}

const UNITS = Object.entries({ d: 86_400, h: 3600, m: 60 });

/** A default, as a user would type it. */
export function showDefault(shape: Shape, value: unknown): string | undefined {
  if (typeof value !== 'number') return isScalar(value) ? String(value) : undefined;
  if (shape.kind === 'size') return formatBytes(value).replace(/(\.0)? /, '');
  if (shape.kind !== 'duration') return String(value);
  const [unit, seconds] = UNITS.find(([, length]) => value > 0 && value % length === 0) ?? ['s', 1];
  return `${value / seconds}${unit}`;
}

/** Leaves alone a text that begins with more than a plain word, such as a URL or a file's name. */
export function capitalised(text: string): string {
  return text.replace(/^[a-z](?=[a-z]*(?:[ ,]|$))/, (first) => first.toUpperCase());
}
