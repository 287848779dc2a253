import { z } from 'zod';

export interface Origin {
  readonly file: string;
  readonly line: number;
}

/** A Python value that is more than text, a number or a list. */
export interface PythonObject {
  /** The Buildbot class, or `dict`, `regex`, `function`, `object`, or `name` for one that was never called. */
  readonly kind: string;
  /** The name in the user's code, which differs from `kind` for a subclass. */
  readonly label: string;
  readonly at: Origin;
  readonly args: Value[];
  /** Keyword arguments and attributes, or a dictionary's items. */
  readonly named: Map<string, { at: Origin; value: Value }>;
  /** The methods that its subclass defines, and those that were called on it. */
  readonly code: string[];
}

export type Value = null | boolean | number | string | Value[] | PythonObject;

export function isObject(value: Value | undefined, ...kinds: string[]): value is PythonObject {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  return kinds.length === 0 || kinds.includes(value.kind);
}

type Encoded = null | boolean | number | string | Encoded[] | { object: number };

const place = z.tuple([z.string(), z.int()]);
const encoded = z.custom<Encoded>();
/** The modules that Python did not find, for which the recorder gave stand-ins. */
const missing = z.array(z.tuple([z.string(), place]));
const recording = z.object({
  missing,
  config: encoded,
  objects: z.array(
    z.object({
      kind: z.string(),
      label: z.string(),
      at: place,
      args: z.array(encoded),
      named: z.array(z.tuple([z.string(), place, encoded])),
      code: z.array(z.string()),
    }),
  ),
});
const failure = z.object({ error: z.string(), message: z.string(), at: place, python: z.int(), missing });

/** What `resources/buildbot-recorder/record.py` prints. */
export const recorderAnswer = z.union([recording, failure]);
export type Failure = z.infer<typeof failure>;

/** Gives `BuildmasterConfig`. An object that Python used in two places is one `PythonObject`. */
export function decode(
  { config, objects }: z.infer<typeof recording>,
  nameOf: (file: string) => string,
): Value {
  const originOf = ([file, line]: [string, number]): Origin => ({ file: nameOf(file), line });
  const decoded = objects.map((object): PythonObject => ({
    ...object,
    at: originOf(object.at),
    args: [],
    named: new Map(),
  }));
  function valueOf(value: Encoded): Value {
    if (Array.isArray(value)) return value.map(valueOf);
    return typeof value === 'object' && value ? (decoded[value.object] ?? null) : value;
  }
  for (const [index, { args, named }] of objects.entries()) {
    decoded[index]?.args.push(...args.map(valueOf));
    for (const [key, at, value] of named)
      decoded[index]?.named.set(key, { at: originOf(at), value: valueOf(value) });
  }
  return valueOf(config);
}
