import { isMapping } from '../reading/schema-walk.ts';
import type { Path } from '../yaml/yaml-source.ts';

export type Mapping = Record<string, unknown>;

export function asMapping(value: unknown): Mapping {
  return isMapping(value) ? value : {};
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Mapping)[key]
        : undefined,
    root,
  );
}

/** A copy with one value set, or removed if it is undefined. Mappings on the way are made as needed. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const changed = withValue(valueAt(root, [key]), rest, value);
  if (Array.isArray(root)) return root.with(Number(key), changed);
  const entries = Object.entries({ ...asMapping(root), [key]: changed });
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}
