import { z } from 'zod';
import { isMailAddress } from '../text/mail-address.ts';
import { parseSize } from '../text/sizes.ts';

/** What a string option means beyond its type. The configuration's checker acts on these marks. */
export type Meaning =
  | { kind: 'template' }
  | { kind: 'reference'; to: Referable }
  | { kind: 'templated reference'; to: Referable };

export type Referable = 'builder' | 'function' | 'lock' | 'repository' | 'scheduler' | 'secret' | 'worker';

export const meanings = z.registry<Meaning>();
export const shorthands = z.registry<{ key: string }>();

const SECONDS_PER_UNIT: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };
const DURATION = /^(\d+(?:\.\d+)?)\s*(ms|s|m|h|d)?$/;
const DURATION_HELP = 'expected a duration, such as 90, 90s, 5m or 2h';
const SECONDS_PER_YEAR = 365 * 86_400;
const SIZE_HELP = 'expected a size, such as 4096, 500kB or 2GiB';

// Hundreds of options share these schemas, since each new schema costs the master time and memory at its start.
const ANY_TEXT = text(z.string());
const TEMPLATE = marked({ kind: 'template' });
const FLAG = z.preprocess((value) => {
  if (typeof value !== 'string') return value;
  if (/^(true|yes|on)$/i.test(value)) return true;
  return /^(false|no|off)$/i.test(value) ? false : value;
}, z.boolean());
const SECONDS_AS_WRITTEN = z.preprocess(
  (value) => {
    const match = typeof value === 'string' ? DURATION.exec(value.trim()) : null;
    return match ? Number(match[1]) * (SECONDS_PER_UNIT[match[2] ?? 's'] ?? 1) : value;
  },
  z.number(DURATION_HELP).min(0, DURATION_HELP).meta({ format: 'duration' }),
);
// People write a row of nines for "never". That must still fit in a date, and in the database's integers.
const SECONDS = SECONDS_AS_WRITTEN.overwrite((seconds) => Math.min(seconds, 100 * SECONDS_PER_YEAR));
const BYTES = z.preprocess(
  (value) => (typeof value === 'string' ? (parseSize(value) ?? value) : value),
  z.int(SIZE_HELP).min(0, SIZE_HELP).meta({ format: 'size' }),
);

function scalarAsText(value: unknown): unknown {
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
}

/** Text as it was typed, even where YAML sees a number or a truth value. */
export function text(check?: z.ZodString): z.ZodType<string> {
  return check ? z.preprocess(scalarAsText, check) : ANY_TEXT;
}

/** A text option with a `Meaning`, such as a template or a reference, which the configuration's checker acts on. */
export function marked(meaning: Meaning, check: z.ZodString = z.string()): z.ZodType<string> {
  return text(check).register(meanings, meaning);
}

/** Text in which `%(property)s` is filled in. */
export function template(): z.ZodType<string> {
  return TEMPLATE;
}

/** Text in which only `%(secret:name)s` is filled in, for options that belong to no build. */
export function confidential(check: z.ZodString = z.string()): z.ZodType<string> {
  const onlySecrets = check.refine(
    (written) => !/(?<!%)%\((?!secret:)/.test(written),
    'only a secret can be filled in here, as %(secret:name)s',
  );
  return marked({ kind: 'template' }, onlySecrets);
}

export function mailAddress(): z.ZodType<string> {
  return text(z.string().refine(isMailAddress, 'expected a mail address, such as ci@example.org'));
}

/** The name of something that another section of the file defines. */
export function reference(to: Referable): z.ZodType<string> {
  return marked({ kind: 'reference', to });
}

export function flag(): z.ZodType<boolean> {
  return FLAG;
}

export function integer(min: number, max = 1_000_000): z.ZodType<number> {
  const error = `expected a whole number from ${min} to ${max}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^[-+]?\d+$/.test(value) ? Number(value) : value),
    z.int({ error, abort: true }).min(min, error).max(max, error),
  );
}

/** Seconds, written as a number or as `90s`, `5m`, `2h`. More than 100 years counts as 100 years. */
export function duration(): z.ZodType<number> {
  return SECONDS;
}

/** The time between two runs of something, in seconds. The calendar ends in the year 275760. */
export function period(): z.ZodType<number> {
  return SECONDS_AS_WRITTEN.refine((seconds) => seconds >= 1, 'expected at least 1s').refine(
    (seconds) => seconds <= 250_000 * SECONDS_PER_YEAR,
    'this is too long for the next run to have a date. Write a shorter time, such as 30d',
  );
}

/** Bytes, written as a number or as `500kB`, `10MiB`, `2G`. */
export function size(): z.ZodType<number> {
  return BYTES;
}

/** A list, or one item standing for a list of one. */
export function list<Item>(item: z.ZodType<Item>, least = 0): z.ZodType<Item[]> {
  return z.preprocess(
    (value) => (value === undefined || Array.isArray(value) ? value : [value]),
    z.array(item).min(least, 'the list is empty: add an item'),
  );
}

export function oneOrMore<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return list(item, 1);
}

/** A mapping, or the value of its one important key alone. */
export function shorthand<Value>(key: string, mapping: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess(
    (value) => (typeof value === 'object' ? value : { [key]: value }),
    mapping.register(shorthands, { key }),
  );
}

/** A string for the platform's shell, or a program and its arguments. */
export function command(): z.ZodType<string | string[]> {
  const error = 'expected a command: a string for the shell, or a list of a program and its arguments';
  return z
    .union([template(), z.array(template()).min(1, error)], {
      error: (issue) => (issue.input === undefined ? undefined : error),
    })
    .meta({ format: 'command' });
}

/** Environment variables. A list is a search path, and `null` removes one. */
export function environment(): z.ZodType<Record<string, string | string[] | null>> {
  const value = z.union([template(), z.array(template())], 'expected text, a list of folders, or null');
  return z.record(z.string().regex(/^[^=\0]+$/, 'a variable name cannot hold "="'), value.nullable());
}

export function properties(): z.ZodType<Record<string, string | number | boolean>> {
  return z.record(
    z.string(),
    z.union([z.string(), z.number(), z.boolean()], 'expected text, a number, true or false'),
  );
}

export function logSize(): z.ZodType<number> {
  return size().refine((bytes) => bytes >= 1000, 'expected a size of at least 1kB');
}
