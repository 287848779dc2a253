import type { Referable } from '../options.ts';

/** What a part of `farm.yaml` may hold. It is derived from the zod schemas, for forms and editors. */
export type Shape =
  | { kind: 'text'; isTemplate: boolean }
  | { kind: 'number'; min?: number; max?: number }
  | { kind: 'duration' | 'size' | 'any' }
  | { kind: 'flag' }
  | { kind: 'command' }
  | { kind: 'choice'; values: (string | number | boolean)[] }
  /** A template may stand in place of the name, if `isTemplate`. */
  | { kind: 'reference'; to: Referable; isTemplate: boolean }
  /** One item may stand for a list of one, unless `isStrict`. */
  | { kind: 'list'; item: Shape; isStrict: boolean }
  /** A value may be null, if `isNullable`. */
  | { kind: 'map'; key: Shape; value: Shape; isNullable?: true }
  | GroupShape
  | TypedShape
  /** `labels` has the title of each option whose schema gives one. */
  | { kind: 'either'; options: Shape[]; labels?: (string | null)[] };

export interface GroupShape {
  kind: 'group';
  fields: Field[];
  /** The field whose value may be written in place of the whole mapping. */
  shorthand?: string;
  /** The shape of the values of all other keys. */
  rest?: Shape;
}

/** A mapping whose `type` decides which fields it has. */
export interface TypedShape {
  kind: 'typed';
  noun: string;
  /** The type of a mapping that has no `type`. */
  fallback?: string;
  /** The field of the `fallback` type whose value may be written in place of the whole mapping. */
  shorthand?: string;
  /** True if the type's name may be written in place of the whole mapping. */
  isTypeEnough?: boolean;
  types: { name: string; label: string; help?: string; fields: Field[] }[];
}

export interface Field {
  key: string;
  label: string;
  help?: string;
  isRequired: boolean;
  /** True if the form shows the field without being expanded. */
  isCommon: boolean;
  default?: unknown;
  shape: Shape;
}

/** A top-level key of the file. */
export interface Section extends Field {
  /** What one entry is called, in a section of named entries. */
  noun?: string;
}
